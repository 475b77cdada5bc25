import { Catalogue } from '../catalogue.ts';
import type { DocumentRecord } from '../record.ts';
import { wholeOf, type SignedHead } from './head.ts';
import { nameOfPart, type Part, type Pointer } from './tree.ts';

/** Gives a part's text, unverified, or undefined if it cannot be had. */
export type ReadPart = (name: string) => Promise<string | undefined>;

const AT_ONCE = 6;

/** A catalogue's head, and the records of those parts that have been read. It says nothing of others. */
export class PartialCatalogue extends Catalogue {
  readonly head: SignedHead;
  override readonly shortestTtlSeconds: number;
  readonly #parts = new Map<string, Part>();

  /** Make one only from a head that has been verified. */
  constructor(head: SignedHead) {
    super(wholeOf(head, []));
    this.shortestTtlSeconds = head.content.shortestTtlSeconds || Infinity;
    this.head = head;
  }

  override knows(path: string): boolean {
    return this.#firstUnread(path) === undefined;
  }

  /** Reads the parts on the way to these paths. Resolves to whether it then knows them all. */
  async cover(paths: Iterable<string>, read: ReadPart): Promise<boolean> {
    const all = [...paths];
    let hasFailed = false;
    for (let level = 0; level < this.head.content.depth; level++) {
      const names = new Set(all.flatMap((path) => this.#firstUnread(path) ?? []));
      hasFailed = !(await this.#read([...names], read));
    }
    return !hasFailed;
  }

  /** The parts that hold records, in order, and those above them, which it reads. */
  async outline(read: ReadPart): Promise<{ leaves: Pointer[]; names: string[] } | undefined> {
    let { index: leaves } = this.head.content;
    const names = leaves.map(([, name]) => name);
    for (let level = 1; level < this.head.content.depth; level++) {
      if (
        !(await this.#read(
          leaves.map(([, name]) => name),
          read,
        ))
      )
        return undefined;
      leaves = leaves.flatMap(([, name]) => this.#parts.get(name) as Pointer[]);
      names.push(...leaves.map(([, name]) => name));
    }
    return { leaves, names };
  }

  /** All records, in order, or undefined if a part cannot be had. */
  async readAll(read: ReadPart): Promise<DocumentRecord[] | undefined> {
    const names = (await this.outline(read))?.leaves.map(([, name]) => name);
    if (!names || !(await this.#read(names, read))) return undefined;
    return names.flatMap((name) => this.#parts.get(name) as DocumentRecord[]);
  }

  #firstUnread(path: string): string | undefined {
    let { index } = this.head.content;
    for (let level = 0; level < this.head.content.depth; level++) {
      const after = index.findIndex(([first]) => first > path);
      const name = index[(after < 0 ? index.length : after) - 1]?.[1];
      if (name === undefined || !this.#parts.has(name)) return name;
      index = this.#parts.get(name) as Pointer[];
    }
    return undefined;
  }

  /** Gives up at the first that cannot be had. */
  async #read(names: string[], read: ReadPart): Promise<boolean> {
    const queue = names.filter((name) => !this.#parts.has(name));
    let isWell = true;
    const work = async (): Promise<void> => {
      for (let name; isWell && (name = queue.pop());) {
        const text = await read(name).catch(() => undefined);
        if (text === undefined || (await nameOfPart(text)) !== name) return void (isWell = false);
        const part = JSON.parse(text) as Part;
        this.#parts.set(name, part);
        if (!Array.isArray(part[0])) this.add(part as DocumentRecord[]);
      }
    };
    await Promise.all(Array.from({ length: Math.min(AT_ONCE, queue.length) }, work));
    return isWell;
  }
}
