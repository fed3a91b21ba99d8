import { InvalidArgumentError } from "commander";

export function wholeNumber(value: string): number {
  if (!/^\d{1,15}$/.test(value)) throw new InvalidArgumentError("It must be a whole number.");
  return Number(value);
}

export function decimalNumber(value: string): number {
  if (!/^\d{1,15}(\.\d+)?$/.test(value))
    throw new InvalidArgumentError("It must be a number, such as 2.5.");
  return Number(value);
}

export function portNumber(value: string): number {
  if (wholeNumber(value) > 65_535) throw new InvalidArgumentError("A port is at most 65535.");
  return Number(value);
}

export function seconds(value: string): number {
  if (!(Number(value) > 0 && Number(value) <= 86_400)) {
    throw new InvalidArgumentError("It must be a number of seconds above 0, and at most 86400.");
  }
  return Number(value);
}

/** An empty one is most often a shell variable that was not set. */
export function notEmpty(value: string): string {
  if (value.trim() === "") throw new InvalidArgumentError("It must not be empty.");
  return value;
}

/** For an option that may be given several times. */
export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}
