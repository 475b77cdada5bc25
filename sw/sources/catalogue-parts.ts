import type { Catalogues } from '../../src/browser/store/catalogues.ts';
import type { Documents } from '../../src/browser/store/documents.ts';
import type { Catalogue, CatalogueFault } from '../../src/content/catalogue.ts';
import { verifyHead, type SignedHead } from '../../src/content/parts/head.ts';
import { PartialCatalogue, type ReadPart } from '../../src/content/parts/partial.ts';
import { MAX_PART_BYTES, nameOfPart } from '../../src/content/parts/tree.ts';
import { OWN_PATHS, pathOfPart } from '../../src/content/paths.ts';
import type { CatalogueFile } from '../../src/peer/origin/catalogue-check.ts';
import { textOf, type Origin } from '../../src/peer/origin/origin.ts';
import { delay } from '../delay.ts';

/** The least wait for a neighbour to bring the whole catalogue. It is up to twice this, by chance. */
const NEIGHBOURS_FIRST_MS = 1000;
/** Browsers stop a worker whose event has taken five minutes. The next check goes on from there. */
const ROUND_MS = 4 * 60_000;

/** Gets a large catalogue from the origin: its head, the parts that are needed, and slowly the rest. */
export class CatalogueParts implements CatalogueFile {
  readonly path = OWN_PATHS.head;
  readonly #catalogues: Catalogues;
  readonly #documents: Documents;
  readonly #origin: Origin;
  readonly #fetching = new Map<string, Promise<string | undefined>>();
  #filling: Promise<boolean> | undefined;

  constructor(catalogues: Catalogues, documents: Documents, origin: Origin) {
    this.#catalogues = catalogues;
    this.#documents = documents;
    this.#origin = origin;
  }

  async open(text: string): Promise<Catalogue | CatalogueFault | 'later'> {
    const { site, current } = this.#catalogues;
    const head = await Promise.resolve()
      .then(() => verifyHead(site, JSON.parse(text) as SignedHead | null))
      .catch(() => 'malformed' as const);
    if (typeof head === 'string') return head;
    const next = new PartialCatalogue(head);
    if (!current) return next;
    if (next.number === current.number) return current;
    return (await this.#compare(current, next).catch(() => false)) ? next : 'later';
  }

  /** A renewal looks up every stored copy. */
  async prepare(catalogue: Catalogue): Promise<void> {
    if (catalogue instanceof PartialCatalogue)
      await catalogue.cover(await this.#heldPaths(), this.#read);
  }

  /** Resolves to whether the current catalogue then knows these paths. */
  async fetchFor(paths: string[]): Promise<boolean> {
    const { current } = this.#catalogues;
    return !(current instanceof PartialCatalogue) || current.cover(paths, this.#read);
  }

  /** The leader needs every part. Resolves to whether it has just got the last. Never rejects. */
  fill(): Promise<boolean> {
    return (this.#filling ??= this.#fill()
      .catch(() => false)
      .finally(() => (this.#filling = undefined)));
  }

  async #fill(): Promise<boolean> {
    const { current, parts } = this.#catalogues;
    if (!(current instanceof PartialCatalogue)) return false;
    const endAt = performance.now() + ROUND_MS;
    const isMoot = async (): Promise<boolean> =>
      current !== this.#catalogues.current ||
      performance.now() > endAt ||
      (await parts.wholeNumber()) === current.number;
    if (await isMoot()) return false;
    await delay(NEIGHBOURS_FIRST_MS * (1 + Math.random()));
    // One at a time, and with a rest as long as each took, so that half of the link is always free.
    let turn: Promise<unknown> = Promise.resolve();
    const gently: ReadPart = (name) => {
      const reading = turn.then(async () => {
        const askedAt = performance.now();
        const text = (await isMoot()) ? undefined : await this.#read(name);
        await delay(performance.now() - askedAt);
        return text;
      });
      turn = reading;
      return reading;
    };
    const { names } = (await current.outline(gently)) ?? {};
    if (!names) return false;
    const stored = await parts.names();
    for (const name of names)
      if (!stored.has(name) && (await gently(name)) === undefined) return false;
    return this.#catalogues.settleParts(current, names);
  }

  /**
   * Gets what is needed to go from one release to the next. Each of the two then knows every path that
   * the other does. If all of the first was stored, that includes every path that has changed.
   */
  async #compare(held: Catalogue, next: PartialCatalogue): Promise<boolean> {
    const { parts } = this.#catalogues;
    const paths = await this.#heldPaths();
    if (held instanceof PartialCatalogue && (await parts.wholeNumber()) === held.number) {
      const [before, after] = await Promise.all([
        held.outline(parts.read),
        next.outline(this.#read),
      ]);
      if (!after) return false;
      const [old, now] = [new Set(before?.names), new Set(after.names)];
      const gone = (before?.leaves ?? []).filter(([, name]) => !now.has(name));
      const come = after.leaves.filter(([, name]) => !old.has(name));
      await held.cover(
        gone.map(([first]) => first),
        parts.read,
      );
      for (const [first] of come) paths.push(first);
    }
    const pathsIn = ({ records }: Catalogue): string[] => Array.from(records, ({ path }) => path);
    if (!(await next.cover([...paths, ...pathsIn(held)], this.#read))) return false;
    if (held instanceof PartialCatalogue) await held.cover(pathsIn(next), parts.read);
    return true;
  }

  async #heldPaths(): Promise<string[]> {
    const { release, superseded } = this.#catalogues;
    const stored = await this.#documents.paths().catch(() => []);
    return [
      ...stored,
      ...superseded.rows.keys(),
      ...superseded.changeover,
      ...(release?.retired.keys() ?? []),
    ];
  }

  /** From the store, or else from the origin and into the store. */
  readonly #read: ReadPart = (name) => {
    const reading =
      this.#fetching.get(name) ?? this.#get(name).finally(() => this.#fetching.delete(name));
    this.#fetching.set(name, reading);
    return reading;
  };

  async #get(name: string): Promise<string | undefined> {
    const { parts } = this.#catalogues;
    const stored = await parts.read(name).catch(() => undefined);
    if (stored !== undefined && (await nameOfPart(stored)) === name) return stored;
    const { chunks } = await this.#origin.open(pathOfPart(name), {
      cache: 'no-store',
      credentials: 'omit',
    });
    const text = await textOf(chunks, MAX_PART_BYTES);
    if ((await nameOfPart(text)) !== name) return undefined;
    await parts.put(name, text).catch(() => undefined);
    return text;
  }
}
