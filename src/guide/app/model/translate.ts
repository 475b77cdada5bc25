type Plural<Key> = Key extends `${infer Stem}.${'one' | 'other'}` ? Stem : Key;
export type Values = Record<string, string | number>;
export type Translate<Table> = (key: Plural<keyof Table & string>, values?: Values) => string;

const RIGHT_TO_LEFT = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]/;

/** Looks words up in the organiser's translation, and then in `table`. */
export function translate<Table extends Record<string, string>>(
  table: Table,
  translation: Record<string, string>,
  locale: string,
): Translate<Table> {
  let plurals: Intl.PluralRules | undefined;
  let numbers: Intl.NumberFormat | undefined;
  const find = (words: Record<string, string>, key: string, count: unknown): string | undefined => {
    if (key in words || !(`${key}.other` in words)) return words[key];
    if (words === table) return words[`${key}.${count === 1 ? 'one' : 'other'}`];
    plurals ??= new Intl.PluralRules(locale);
    return words[`${key}.${plurals.select(Number(count))}`] ?? words[`${key}.other`];
  };
  return (key, values = {}) => {
    const text = find(translation, key, values.count) ?? find(table, key, values.count) ?? key;
    return text.replace(/\{(\w+)\}/g, (whole, name: string) => {
      const value = values[name] ?? whole;
      if (typeof value === 'number')
        return (numbers ??= new Intl.NumberFormat(locale)).format(value);
      // Isolated, a title in one direction cannot reorder the sentence around it.
      return RIGHT_TO_LEFT.test(text + value) ? `\u2068${value}\u2069` : value;
    });
  };
}
