/** Whether so many letters added, dropped, changed or swapped turn one text into the other. */
export function isWithinEdits(a: string, b: string, edits: number): boolean {
  if (Math.abs(a.length - b.length) > edits) return false;
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  if (at === a.length || at === b.length) return true;
  if (edits === 0) return false;
  const after = (skipA: number, skipB: number): boolean =>
    isWithinEdits(a.slice(at + skipA), b.slice(at + skipB), edits - 1);
  const isSwapped = a[at] === b[at + 1] && a[at + 1] === b[at];
  return after(1, 1) || after(1, 0) || after(0, 1) || (isSwapped && after(2, 2));
}

const wordsOf = (title: string): string[] => title.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];

/** Whether one title looks like the other, mended or made longer. "Part 1" is not "Part 2". */
export function isRewording(before: string, after: string): boolean {
  const [a, b] = [wordsOf(before), wordsOf(after)];
  const [short = [], long = []] = [a, b].sort((x, y) => x.length - y.length);
  const numbers = (words: string[]): string => words.filter((word) => /\d/.test(word)).join();
  const [first, second] = [a.join(''), b.join('')];
  const edits = Math.min(3, Math.floor(Math.max(first.length, second.length) / 4));
  if (numbers(a) === numbers(b) && isWithinEdits(first, second, edits)) return true;
  return short.length > 1 && short.every((word) => long.includes(word));
}
