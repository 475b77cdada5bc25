import { fold } from '../text.ts';

const LANGUAGES =
  'en en-GB de de-AT fr es it pt nl ca sv da nb fi pl cs sk sl hu ro tr el ru uk'.split(' ');

/** From a word, as Intl spells it in each language, to its number. The first language wins. */
function lexicon(
  count: number,
  dateOf: (index: number) => number,
  styles: Intl.DateTimeFormatOptions[],
  part: string,
): Map<string, number> {
  const words = new Map<string, number>();
  for (const language of LANGUAGES) {
    for (const style of styles) {
      const format = new Intl.DateTimeFormat(language, { ...style, timeZone: 'UTC' });
      for (let index = 0; index < count; index++) {
        const value = format.formatToParts(dateOf(index)).find(({ type }) => type === part)?.value;
        const word = /\p{L}{2,}/u.exec(fold(value ?? '').replace(/^d(?:e |’)/, ''))?.[0];
        if (word && !words.has(word)) words.set(word, index);
      }
    }
  }
  return words;
}

let months: Map<string, number> | undefined;
let weekdays: Map<string, number> | undefined;

/** From 1, for a folded word. */
export function monthCalled(word: string): number | undefined {
  if (word.length < 3) return undefined;
  // Slavic languages and Finnish inflect a month that follows a day.
  const styles = [
    { month: 'long' },
    { month: 'short' },
    { month: 'long', day: 'numeric' },
  ] as const;
  months ??= lexicon(12, (month) => Date.UTC(2001, month), [...styles], 'month').set('mrz', 2);
  const index = months.get(word);
  return index === undefined ? undefined : index + 1;
}

/** From 0 for Sunday, for a folded word. */
export function weekdayCalled(word: string): number | undefined {
  weekdays ??= lexicon(
    7,
    (day) => Date.UTC(2001, 6, 1 + day),
    [{ weekday: 'long' }, { weekday: 'short' }],
    'weekday',
  );
  return weekdays.get(word);
}
