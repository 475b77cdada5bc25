import { strings as check } from '../../browser/page/ui/badge/check/strings.ts';
import { strings as badge } from '../../browser/page/ui/badge/strings.ts';
import { keyedWords } from '../../browser/page/ui/badge/translation.ts';
import { strings as pair } from '../../browser/page/ui/pairing/strings.ts';
import { strings } from '../strings.ts';
import { GuideError, type Note } from './failure.ts';

const BADGE_WORDS = [
  ...keyedWords('badge', badge),
  ...keyedWords('check', check),
  ...keyedWords('pair', pair),
];
const TABLE = new Map<string, string>([
  ...Object.entries(strings),
  ...BADGE_WORDS.filter(([, text]) => text),
]);
const PLURAL = /\.(zero|one|two|few|many|other)$/;

const placeholdersIn = (text: string): string[] => text.match(/\{[^{}]*\}/g) ?? [];
const otherOf = (key: string): string => key.replace(PLURAL, '.other');

/** The app's keys, with the plural forms that this language has in place of English's. */
function keysFor(language: string): string[] {
  const { pluralCategories } = new Intl.PluralRules(language).resolvedOptions();
  const forms = ['zero', 'one', 'two', 'few', 'many', 'other'] as const;
  const used = forms.filter((form) => pluralCategories.includes(form));
  const keys = [...TABLE.keys()].flatMap((key) =>
    PLURAL.test(key) && TABLE.has(otherOf(key))
      ? used.map((form) => key.replace(PLURAL, `.${form}`))
      : [key],
  );
  return [...new Set(keys)];
}

const originalOf = (key: string): string | undefined => TABLE.get(key) ?? TABLE.get(otherOf(key));

/** A `guide.json` for a translator to fill in. */
export function translationTemplate(language: string): string {
  const entries = keysFor(language).map((key) => [key, originalOf(key)] as const);
  return JSON.stringify({ language, strings: Object.fromEntries(entries) }, null, 2);
}

/** The strings that differ from the app's own. `file` is what messages call their source. */
export function checkTranslation(
  given: Record<string, string>,
  language: string,
  file: string,
  note: Note,
): Record<string, string> {
  const kept = Object.entries(given).filter(([key, text]) => {
    const place = `${file}: strings.${key}`;
    const original = originalOf(key);
    // An upgrade may retire a key, and that must not stop a correction on the day.
    if (original === undefined) {
      note(`${place} is not known, so it is not used. --print-strings lists the keys.`);
      return false;
    }
    const offered = placeholdersIn(TABLE.get(otherOf(key)) ?? original);
    const allowed = new Set(PLURAL.test(key) ? ['{count}', ...offered] : offered);
    const stray = placeholdersIn(text).find((name) => !allowed.has(name));
    if (stray) {
      const cure = allowed.size > 0 ? `It may use ${[...allowed].join(', ')}` : 'Take it out';
      throw new GuideError(`${place} has ${stray}, which would not be filled in. ${cure}.`);
    }
    const lost = offered.filter((name) => name !== '{count}' && !text.includes(name));
    if (text.trim() !== '' && lost.length > 0) note(`${place} leaves out ${lost.join(', ')}.`);
    return text.trim() !== '' && text !== TABLE.get(key);
  });

  const missing = keysFor(language).filter((key) => !given[key]?.trim());
  if (new Intl.Locale(language).language !== 'en' && missing.length > 0) {
    note(
      `Strings with no translation: ${missing.length}, such as ${missing[0]}. ` +
        `"hopcache guide --print-strings ${language}" lists all the strings.`,
    );
  }
  return Object.fromEntries(kept);
}
