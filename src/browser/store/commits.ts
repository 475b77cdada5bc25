import type { Database, Writing } from './database.ts';

/** Longer puts more of a page's files in one transaction; shorter loses less when a tab is killed. */
const GATHER_MS = 50;
const MAX_GATHERED_BYTES = 1024 * 1024;

/** Makes all of its requests at once, without waiting for any answer. */
export type Work = (transaction: Writing) => Iterable<Promise<unknown>>;

interface Gathered {
  path: string;
  bytes: number;
  work: Work;
  settle(outcome: Promise<void>): void;
}

/**
 * Small documents come in bursts, while a page loads. They are written a moment later and together,
 * so that the disk does not compete with the fetches that the visitor is waiting for.
 */
export class Commits {
  readonly #database: Database;
  #gathered: Gathered[] = [];
  #timer: ReturnType<typeof setTimeout> | undefined;
  #waiters = 0;

  constructor(database: Database) {
    this.#database = database;
  }

  add(path: string, bytes: number, work: Work): Promise<void> {
    return new Promise((settle) => {
      this.#gathered.push({ path, bytes, work, settle });
      const total = this.#gathered.reduce((sum, each) => sum + each.bytes, 0);
      if (this.#waiters > 0 || total >= MAX_GATHERED_BYTES) this.#flush();
      else this.#timer ??= setTimeout(() => this.#flush(), GATHER_MS);
    });
  }

  /** A transaction that starts after this call sees that document. */
  release(path: string): void {
    if (this.#gathered.some((each) => each.path === path)) this.#flush();
  }

  /** Nothing is held back until `awaited` has settled. */
  promptly<T>(awaited: Promise<T>): Promise<T> {
    this.#waiters++;
    this.#flush();
    return awaited.finally(() => this.#waiters--);
  }

  #flush(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const group = this.#gathered.splice(0);
    if (group.length === 0) return;
    const together = this.#write(group);
    for (const one of group) {
      // A document that does not fit must not take the others with it.
      one.settle(group.length > 1 ? together.catch(() => this.#write([one])) : together);
    }
  }

  #write(group: Gathered[]): Promise<void> {
    return this.#database.write(async (transaction) => {
      // A request that fails aborts the transaction, which reports it.
      for (const { work } of group) {
        for (const request of work(transaction)) request.catch(() => undefined);
      }
      transaction.commit();
    });
  }
}
