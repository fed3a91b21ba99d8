/** A translation file. A phrase that depends on `count` has one wording for each plural form. */
export type Phrases = Record<string, string | Record<string, string>>;

export type Translate = (key: string, values?: Record<string, string | number>) => string;

export function translator(language: string, phrases: Phrases): Translate {
  const plurals = new Intl.PluralRules(language);
  return (key, values = {}) => {
    const phrase = phrases[key];
    const wording =
      typeof phrase === "object"
        ? (phrase[plurals.select(Number(values.count))] ?? phrase.other)
        : phrase;
    if (wording === undefined) throw new Error(`there is no phrase "${key}"`);
    return wording.replace(/\{(\w+)\}/g, (slot, name: string) => String(values[name] ?? slot));
  };
}
