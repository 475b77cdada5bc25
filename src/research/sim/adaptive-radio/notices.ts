import { expiresAt } from '../../../core/document.ts';
import type { Uses } from '../../../schemes/adaptive/defaults.ts';
import { MAX_ASKED, MAX_HELD, type Notice, type RadioNode } from './messages.ts';
import type { Waves } from './waves.ts';

/** Between a terminal's notices to all around it, and between those to its neighbours alone. */
const WIDE_MS = 300_000;
const HELLO_MS = 10_000;
/** How far a notice goes that has no search to ride on. */
const NOTICE_HOPS = 5;
/** A gateway sends a beacon when it has had this many requests in this time, and none lately. */
const BUSY = { requests: 5, withinMs: 30_000, quietMs: 10_000 };
/** A copy that expires sooner is not worth telling of. */
const LEAST_LIFE_MS = 15_000;

/** When a terminal tells others of itself. Only requests prompt it, so an idle network is silent. */
export class Notices {
  #asked: string[] = [];
  #wideAt = -Infinity;
  #helloAt = -Infinity;
  #isPlanned = false;
  /** When this gateway answered its latest requests. */
  #servedAt: number[] = [];
  readonly #node: RadioNode;
  readonly #waves: Waves;
  readonly #uses: Uses;

  constructor(node: RadioNode, waves: Waves, uses: Uses) {
    this.#node = node;
    this.#waves = waves;
    this.#uses = uses;
  }

  get isWideDue(): boolean {
    return Math.abs(this.#node.now - this.#wideAt) >= WIDE_MS;
  }

  /** The notice for a wave that goes to the hop limit, if one is due. */
  takeWide(): Notice | undefined {
    return this.isWideDue ? this.#wide() : undefined;
  }

  /** This terminal's user asked for a document. The notice waits until the store shows the result. */
  requested(key: string): void {
    const node = this.#node;
    if (this.#asked.length < MAX_ASKED && !this.#asked.includes(key)) this.#asked.push(key);
    if (this.#isPlanned) return;
    this.#isPlanned = true;
    node.after(node.timeoutMs / 2, () => {
      this.#isPlanned = false;
      if (this.isWideDue) return this.#waves.start({ reach: NOTICE_HOPS, notice: this.#wide() });
      if (!this.#uses('hellos') || Math.abs(node.now - this.#helloAt) < HELLO_MS) return;
      this.#waves.start({ reach: 1, notice: this.#notice([]) });
    });
  }

  /** A busy gateway shows everybody the way to it, which is cheaper than their asking one by one. */
  served(): void {
    const { now } = this.#node;
    const recent = this.#servedAt.filter((at) => Math.abs(now - at) < BUSY.withinMs);
    this.#servedAt = [...recent, now].slice(-BUSY.requests);
    if (this.#servedAt.length < BUSY.requests || Math.abs(now - this.#wideAt) < BUSY.quietMs)
      return;
    this.#servedAt = [];
    if (this.#uses('beacons')) this.beacon();
  }

  beacon(): void {
    this.#waves.start({ reach: this.#node.hopLimit, notice: this.#wide() });
  }

  #wide(): Notice {
    this.#wideAt = this.#node.now;
    return this.#notice(this.#asked.splice(0));
  }

  #notice(asked: string[]): Notice {
    const { id, now, cache, gateway } = this.#node;
    this.#helloAt = now;
    const held: string[] = [];
    for (const entry of cache.entries.values()) {
      if (expiresAt(entry) - now > LEAST_LIFE_MS) held.push(entry.key);
    }
    return { of: id, held: held.slice(-MAX_HELD), asked, gateway };
  }
}
