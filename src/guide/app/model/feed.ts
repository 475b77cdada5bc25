import { readSource, type Source } from './source.ts';

const FIRST_RETRY_MS = 1000;
const LAST_RETRY_MS = 30_000;

/** One of the guide's JSON files. It keeps its last good value, and tries until it has the newest. */
export class Feed<Value> {
  readonly name: string;
  value?: Value;
  source?: Source;
  hasFailed = false;
  /** Whether a newer version is known of, but has not arrived. */
  isBehind = false;

  readonly #isValid: (value: Value) => boolean;
  readonly #changed: () => void;
  #text = '';
  #loads = 0;
  #isLoading = false;
  #triedAtMs = 0;
  #retryMs = FIRST_RETRY_MS;
  #retry?: ReturnType<typeof setTimeout>;

  constructor(name: string, isValid: (value: Value) => boolean, changed: () => void) {
    this.name = name;
    this.#isValid = isValid;
    this.#changed = changed;
  }

  /** Loads it, unless that has begun. */
  need(): void {
    if (this.#loads === 0) void this.#load();
  }

  /** Asks again, if it was ever needed. */
  refresh(): void {
    if (this.#loads > 0 && !this.#isLoading) void this.#load();
  }

  /** Tries again now if it is waiting to, but no more often than it would at first. */
  nudge(): void {
    const isWanting = this.isBehind || !this.value;
    if (isWanting && Date.now() - this.#triedAtMs >= FIRST_RETRY_MS) this.refresh();
  }

  /** A newer version exists. What is already on its way may be the older one. */
  supersede(): void {
    if (this.#loads === 0) return;
    this.isBehind = true;
    this.#retryMs = FIRST_RETRY_MS;
    void this.#load();
  }

  /** Gives up what is under way, and tries no more. */
  stop(): void {
    this.#loads++;
    clearTimeout(this.#retry);
  }

  async #load(): Promise<void> {
    const load = ++this.#loads;
    clearTimeout(this.#retry);
    this.#isLoading = true;
    this.#triedAtMs = Date.now();
    try {
      const response = await fetch(this.name);
      const text = await response.text();
      if (load !== this.#loads) return;
      if (!response.ok) throw new Error(`${this.name}: status ${response.status}`);
      this.#take(text, readSource(response.headers, Date.now()));
    } catch {
      if (load !== this.#loads) return;
      this.hasFailed = true;
    }
    this.#isLoading = false;
    if (this.isBehind || !this.value) {
      this.#retry = setTimeout(() => this.refresh(), this.#retryMs);
      this.#retryMs = Math.min(this.#retryMs * 2, LAST_RETRY_MS);
    }
    this.#changed();
  }

  #take(text: string, source: Source): void {
    const isNew = text !== this.#text;
    if (isNew) {
      const value = JSON.parse(text) as Value;
      if (!this.#isValid(value)) throw new Error(`${this.name}: unknown format`);
      this.value = value;
      this.#text = text;
    }
    // Reading our own copy again does not change where it came from.
    const first = !isNew && source.detail === 'local' && this.source;
    this.source = first ? { ...source, detail: first.detail, hops: first.hops } : source;
    this.hasFailed = false;
    if (isNew || !source.isStale) this.isBehind = false;
  }
}
