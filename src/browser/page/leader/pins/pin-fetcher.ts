import { urlPathOf } from '../../../../content/paths.ts';
import { BACKGROUND_HEADER } from '../../../bridge/protocol.ts';

/** Enough to hide the round trips, and few enough to leave the links to the visitor. */
const PARALLEL = 3;
/** After this many failures in a row nothing is to be had, and the rest can wait. */
const MAX_FAILURES = 9;
const FIRST_PAUSE_MS = 1000;
const LONGEST_PAUSE_MS = 60_000;
/** The wait before a path's next try doubles this many times: to about an hour. */
const MAX_DOUBLINGS = 12;

/** Fetches pinned documents the way a page would, so the worker asks the mesh and then the origin. */
export class PinFetcher {
  readonly #root: URL;
  readonly #missing: () => string[];
  readonly #signal: AbortSignal;
  /** Downloads that were whole and yet left the path missing, as a full disk would. */
  readonly #wasted = new Map<string, { count: number; notBefore: number }>();
  /** Those that failed go last, so that they do not stand in the others' way. */
  readonly #failed = new Set<string>();
  #pauseMs = FIRST_PAUSE_MS;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #isRunning = false;
  /** Ends the present run early, since its queue is out of date. */
  #hasNews = false;

  constructor(root: URL, missing: () => string[], signal: AbortSignal) {
    this.#root = root;
    this.#missing = missing;
    this.#signal = signal;
  }

  /** What to fetch has changed, or there is a new place to fetch it from. */
  start(): void {
    this.#hasNews = true;
    this.#pauseMs = FIRST_PAUSE_MS;
    this.#runIn(0);
  }

  /** The store has changed, and may have lost something. */
  checkSoon(): void {
    if (this.#timer === undefined) this.#runIn(FIRST_PAUSE_MS);
  }

  #runIn(ms: number): void {
    if (this.#isRunning) return;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => void this.#run(), ms);
  }

  async #run(): Promise<void> {
    this.#timer = undefined;
    this.#hasNews = false;
    const missing = this.#signal.aborted ? [] : this.#missing();
    const stillMissing = new Set(missing);
    for (const paths of [this.#wasted, this.#failed]) {
      for (const path of paths.keys()) if (!stillMissing.has(path)) paths.delete(path);
    }
    if (missing.length === 0) return;

    const queue = [...missing.filter((path) => !this.#failed.has(path)), ...this.#failed].filter(
      (path) => Date.now() >= (this.#wasted.get(path)?.notBefore ?? 0),
    );
    let failures = 0;
    const work = async (): Promise<void> => {
      while (failures < MAX_FAILURES && !this.#hasNews) {
        const path = queue.shift();
        if (path === undefined) return;
        failures = (await this.#fetch(path)) ? 0 : failures + 1;
      }
    };
    this.#isRunning = true;
    await Promise.all(Array.from({ length: PARALLEL }, work));
    this.#isRunning = false;
    if (this.#hasNews) return this.#runIn(0);
    this.#runIn(this.#pauseMs);
    this.#pauseMs = Math.min(2 * this.#pauseMs, LONGEST_PAUSE_MS);
  }

  async #fetch(path: string): Promise<boolean> {
    const url = new URL(`.${urlPathOf(path)}`, this.#root);
    this.#failed.delete(path);
    try {
      const headers = { [BACKGROUND_HEADER]: '1' };
      const response = await fetch(url, { headers, signal: this.#signal, priority: 'low' });
      await response.body?.pipeTo(new WritableStream());
      if (response.ok) {
        const count = Math.min((this.#wasted.get(path)?.count ?? 0) + 1, MAX_DOUBLINGS);
        this.#wasted.set(path, { count, notBefore: Date.now() + FIRST_PAUSE_MS * 2 ** count });
        return true;
      }
    } catch {
      // It is tried again.
    }
    this.#failed.add(path);
    return false;
  }
}
