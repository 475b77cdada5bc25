import { utf8 } from '../bytes.ts';
import type { DocumentRecord } from '../record.ts';
import { fingerprintOf } from '../sketch.ts';

/** These three numbers are part of the format, since every peer must cut a catalogue alike. */
const MEAN_ENTRIES = 48;
const MAX_ENTRIES = 256;
const MAX_IN_HEAD = 96;

/** Room for records of very large files. */
export const MAX_PART_BYTES = 32 * 1024 * 1024;

/** The first path under a part, and the part's name. */
export type Pointer = [first: string, name: string];
export type Part = DocumentRecord[] | Pointer[];

export interface Tree {
  /** How many parts lie on the way to a record. */
  depth: number;
  index: Pointer[];
  parts: Map<string, Part>;
}

/** 160 bits of its SHA-256, in hexadecimal, since hosts hide names that start with an underscore. */
export async function nameOfPart(text: string): Promise<string> {
  const digest = new Uint8Array(await crypto.subtle.digest('SHA-256', utf8(text)), 0, 20);
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, '0')).join('');
}

/** Its paths alone decide where a run ends, so a change to one record changes one part on each level. */
function* runsOf<Entry>(
  entries: Entry[],
  pathOf: (entry: Entry) => string,
  level: number,
): Generator<Entry[]> {
  const run: Entry[] = [];
  for (const entry of entries) {
    const isEnd = (fingerprintOf(`${level}${pathOf(entry)}`)[1] >>> 0) % MEAN_ENTRIES === 0;
    const length = run.push(entry);
    if ((isEnd && length > 1) || length === MAX_ENTRIES) yield run.splice(0);
  }
  if (run.length > 0) yield run;
}

/** Cuts records, which are sorted by path, into parts that are named by their hashes. */
export async function treeOf(records: DocumentRecord[]): Promise<Tree> {
  const parts = new Map<string, Part>();
  async function level<Entry extends Part[number]>(
    entries: Entry[],
    pathOf: (entry: Entry) => string,
    depth: number,
  ): Promise<Tree> {
    const index: Pointer[] = [];
    for (const run of runsOf(entries, pathOf, depth)) {
      const name = await nameOfPart(JSON.stringify(run));
      parts.set(name, run as Part);
      index.push([pathOf(run[0] as Entry), name]);
    }
    return index.length > MAX_IN_HEAD
      ? level(index, ([first]) => first, depth + 1)
      : { depth, index, parts };
  }
  return level(records, ({ path }) => path, 1);
}
