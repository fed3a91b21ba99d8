/** A translation file. A phrase that depends on `count` has one wording for each plural form. */
export type Phrases = Record<string, string | Record<string, string>>;

export type Translate = (key: string, values?: Record<string, string | number>) => string;

/** A refusal in the reader's language, or where there is no phrase for it, in the master's words. */
export function wordRefusal(
  t: Translate,
  phrases: Phrases,
  refusal: { code: string; message: string; details?: Record<string, string | number> },
): string {
  const key = `error.${refusal.code}`;
  return key in phrases ? t(key, refusal.details) : refusal.message;
}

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
