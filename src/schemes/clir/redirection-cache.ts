import type { TerminalId } from '../../core/terminal/packet.ts';

/** A terminal believed to hold a document. */
export interface Hint {
  holder: TerminalId;
  hops: number;
  /** When the belief lapses. Unknown until the document has been seen on its way. */
  until: number | undefined;
}

/** The paper's GET and RESP fields. */
type Hints = readonly Hint[];

const lapsesAt = (hints: Hints): number => Math.max(...hints.map((hint) => hint.until ?? 0));

/** §3.4: where documents are, in two LRU lists that share a fixed number of entries. */
export class RedirectionCache {
  readonly #knownTtl = new Map<string, Hints>();
  readonly #unknownTtl = new Map<string, Hints>();
  readonly #capacity: number;
  /** No entry lapses before this, so most insertions need no sweep. */
  #sweepAt = Infinity;

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  /** The documents in each list, least recently used first. */
  get lists(): { knownTtl: string[]; unknownTtl: string[] } {
    return { knownTtl: [...this.#knownTtl.keys()], unknownTtl: [...this.#unknownTtl.keys()] };
  }

  get rows(): { document: string; holder: TerminalId; hops: number; until: number | undefined }[] {
    return [...this.#knownTtl, ...this.#unknownTtl].flatMap(([document, hints]) =>
      hints.map(({ holder, hops, until }) => ({ document, holder, hops, until })),
    );
  }

  /** A request has passed. It does not displace hints that can still be used. */
  noteRequest(key: string, requester: TerminalId, hops: number, now: number): void {
    if (this.usable(key, now).length > 0) return;
    this.#put(this.#unknownTtl, key, [{ holder: requester, hops, until: undefined }], now);
  }

  /** The document has passed, so its lifetime is known. */
  noteReply(key: string, hints: Hints, now: number): void {
    this.#put(this.#knownTtl, key, hints, now);
    this.#sweepAt = Math.min(this.#sweepAt, lapsesAt(hints));
  }

  /** Condition 2: only hints with a known lifetime, which has not run out. */
  usable(key: string, now: number): Hints {
    const hints = this.#knownTtl.get(key)?.filter((hint) => (hint.until ?? 0) > now);
    if (!hints) return [];
    this.#knownTtl.delete(key);
    if (hints.length > 0) this.#knownTtl.set(key, hints);
    return hints;
  }

  forget(key: string, holder: TerminalId): void {
    const rest = this.#knownTtl.get(key)?.filter((hint) => hint.holder !== holder);
    if (rest?.length) this.#knownTtl.set(key, rest);
    else this.#knownTtl.delete(key);
  }

  #put(list: Map<string, Hints>, key: string, hints: Hints, now: number): void {
    if (this.#capacity === 0) return;
    this.#unknownTtl.delete(key);
    this.#knownTtl.delete(key);
    if (now >= this.#sweepAt) this.#sweep(now);
    if (this.#knownTtl.size + this.#unknownTtl.size >= this.#capacity) {
      const giver = this.#unknownTtl.size > 0 ? this.#unknownTtl : this.#knownTtl;
      giver.delete(giver.keys().next().value as string);
    }
    list.set(key, hints);
  }

  #sweep(now: number): void {
    this.#sweepAt = Infinity;
    for (const [key, hints] of this.#knownTtl) {
      const at = lapsesAt(hints);
      if (at <= now) this.#knownTtl.delete(key);
      else this.#sweepAt = Math.min(this.#sweepAt, at);
    }
  }
}
