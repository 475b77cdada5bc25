/** One line, in one Unicode form, so that names which look the same are the same. */
export const oneLine = (text = ''): string =>
  text
    .replace(/\p{Cc}\[[\d;]*m/gu, '') // A terminal's colour codes.
    .replace(/[\u200b\ufeff]/g, '')
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim()
    .normalize();

/** Without case or accents. */
export const fold = (text: string): string =>
  oneLine(text).normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();

export const lineAt = (text: string, index: number): number =>
  text.slice(0, index).split('\n').length;

/** The people in a list such as "Ada (Acme, Inc.), Bo & Cy" or "Doe, Jane; Roe, Jo". */
export function namesIn(list: string): string[] {
  const separator = /[;|\n]/.test(list)
    ? /[;|\n]/
    : /(?:,(?! ?(?:jr|sr|ph\.?d|md|inc|ltd)\b)| & | and )(?![^()[\]]{0,200}[)\]])/i;
  return list
    .split(separator)
    .map((name) => oneLine(name).replace(/^(?:\d+:|and )/, '')) // voctosched writes "7:Ada".
    .filter(Boolean);
}

export function groupBy<Item>(items: Item[], keyOf: (item: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}
