/** A table of words. `{name}` is filled in, and `one` and `other` are chosen by a count. */
export interface Words {
  [key: string]: string | Words;
}

/** The id of a page's JSON script that gives words by keys such as `badge.title`. */
export const WORDS_ID = 'hopcache-strings';

/** The language that the words are in. */
export const spoken = { language: 'en', direction: 'ltr' };

const FORMS = ['zero', 'one', 'two', 'few', 'many', 'other'];

export const keyedWords = (prefix: string, table: Words): [string, string][] =>
  Object.entries(table).flatMap(([name, value]) =>
    typeof value === 'string'
      ? [[`${prefix}.${name}`, value]]
      : keyedWords(`${prefix}.${name}`, value),
  );

/** Puts the page's own words, if it has any, in place of those in the table. */
export function translate(prefix: string, table: Words): void {
  const script = document.getElementById(WORDS_ID);
  if (!script) return;
  try {
    const given = JSON.parse(script.textContent ?? '') as Record<string, unknown>;
    const { lang, dir } = document.documentElement;
    Object.assign(spoken, {
      language: Intl.getCanonicalLocales(lang || 'en')[0],
      direction: dir || 'ltr',
    });
    const fillIn = (at: string, words: Words): void => {
      // English's singular is no use to a language that has none of its own.
      if (given[`${at}.other`]) delete words.one;
      for (const name of 'other' in words ? FORMS : Object.keys(words)) {
        const [own, theirs] = [words[name], given[`${at}.${name}`]];
        if (typeof own === 'object') fillIn(`${at}.${name}`, own);
        else if (typeof theirs === 'string') words[name] = theirs;
      }
    };
    fillIn(prefix, table);
  } catch {
    // The words stay in English.
  }
}

export function fill(
  words: string | Record<string, string>,
  values: Record<string, string | number>,
): string {
  const text =
    typeof words === 'string'
      ? words
      : (words[new Intl.PluralRules(spoken.language).select(Number(values.count))] ??
        words.other ??
        '');
  return text.replace(
    /\{(\w+)\}/g,
    (whole, name: string) => values[name]?.toLocaleString(spoken.language) ?? whole,
  );
}
