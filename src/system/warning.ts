/** What a check gives for something that looks wrong, and may yet be as it should. */
export interface Warning {
  warning: string;
}
