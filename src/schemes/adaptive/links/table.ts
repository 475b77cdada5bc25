import type { SiteIndex } from '../../../core/catalogue/site-index.ts';

/** Row `n` has a bit set for everything that is within `n` hops of the terminal that it describes. */
export type Table = Int32Array[];

/** Some consecutive words of one row. */
export interface Run {
  row: number;
  at: number;
  words: number[];
}

/** Each terminal sets one of a row's first bits, so that those within reach can be counted. */
export const CROWD_SLOTS = 256;
export const GATEWAY_SLOT = CROWD_SLOTS;
/** The words of a row that mean the same under every catalogue. */
export const HEAD_WORDS = CROWD_SLOTS / 32 + 1;
/** Keeps a whole table far below the longest message. Later documents are found by surveys. */
export const MAX_DOCUMENTS = 32_768;
export const MAX_ROWS = 5;
/** A new run costs as much as this many unchanged words. */
const RUN_WORDS = 2;

/** The bit for any copy of a document. The next bit is for a fresh copy. */
export const slotAt = (position: number): number => 32 * HEAD_WORDS + 2 * position;

export function slotOf(catalogue: SiteIndex | undefined, key: string): number | undefined {
  const position = catalogue?.positionOf(key) ?? Infinity;
  return position < MAX_DOCUMENTS ? slotAt(position) : undefined;
}

export const wordsFor = (documents = 0): number =>
  Math.ceil(slotAt(Math.min(documents, MAX_DOCUMENTS)) / 32);

export const emptyTable = (rows: number, words: number): Table =>
  Array.from({ length: rows }, () => new Int32Array(words));

export const has = (row: Int32Array, slot: number): boolean =>
  ((row[slot >> 5] ?? 0) & (1 << slot)) !== 0;

export function set(row: Int32Array, slot: number): void {
  row[slot >> 5] = (row[slot >> 5] as number) | (1 << slot);
}

export function include(row: Int32Array, other: Int32Array): void {
  for (let at = 0; at < row.length; at++) row[at] = (row[at] as number) | (other[at] as number);
}

/** Hops by way of the neighbour whose table this is; `Infinity` if it shows nothing. */
export function hopsIn(table: Table, slot: number): number {
  for (let row = 0; row < table.length; row++) {
    if (has(table[row] as Int32Array, slot)) return row + 1;
  }
  return Infinity;
}

/** Linear counting (Whang et al. 1990): the more terminals, the fewer bits are left clear. */
export function crowdIn(row: Int32Array): number {
  let clear = 0;
  for (let slot = 0; slot < CROWD_SLOTS; slot++) if (!has(row, slot)) clear++;
  return CROWD_SLOTS * Math.log(CROWD_SLOTS / Math.max(1, clear));
}

/** Adds the runs that turn `before` into `after`. */
export function addChanges(runs: Run[], row: number, before: Int32Array, after: Int32Array): void {
  let run: Run | undefined;
  for (let at = 0; at < after.length; at++) {
    if (before[at] === after[at]) continue;
    if (!run || at - run.at - run.words.length > RUN_WORDS)
      runs.push((run = { row, at, words: [] }));
    while (run.at + run.words.length <= at)
      run.words.push(after[run.at + run.words.length] as number);
  }
}

/** Ignores whatever lies outside the table, or past the first `width` words of a row. */
export function applyChanges(table: Table, runs: readonly Run[], width: number): void {
  for (const { row, at, words } of runs) {
    const target = table[row];
    const count = Math.min(words.length, width - at);
    for (let index = 0; target && index < count; index++)
      target[at + index] = words[index] as number;
  }
}

/** Returns what carries a row over to a new catalogue, less the documents that changed. */
export function translator(
  before: SiteIndex | undefined,
  after: SiteIndex | undefined,
): (row: Int32Array) => Int32Array {
  const documents = after?.documents.slice(0, MAX_DOCUMENTS) ?? [];
  const sources = documents.map(({ key, version }) =>
    before?.get(key)?.version === version ? slotOf(before, key) : undefined,
  );
  return (old) => {
    const row = new Int32Array(wordsFor(documents.length));
    row.set(old.subarray(0, HEAD_WORDS));
    for (let position = 0; position < sources.length; position++) {
      const source = sources[position];
      if (source === undefined || !has(old, source)) continue;
      set(row, slotAt(position));
      if (has(old, source + 1)) set(row, slotAt(position) + 1);
    }
    return row;
  };
}
