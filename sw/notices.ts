import type { Notice } from '../src/browser/bridge/protocol.ts';
import type { ByteCounts } from '../src/peer/signaling/protocol.ts';

/** A page of many files is many hits, and one message covers them all. */
const BATCH_MS = 100;
const COUNTS_MS = 1000;

/** What the worker tells the site's tabs, in order. */
export class Notices {
  readonly #channel: BroadcastChannel;
  readonly #used: string[] = [];
  #served: ByteCounts | undefined;

  constructor(channel: BroadcastChannel) {
    this.#channel = channel;
  }

  used(key: string): void {
    if (this.#used.push(key) === 1) setTimeout(() => this.#flush(), BATCH_MS);
  }

  readonly served = (source: keyof ByteCounts, bytes: number): void => {
    if (!this.#served) {
      const counts = (this.#served = {});
      setTimeout(() => {
        this.#served = undefined;
        this.send({ type: 'served', bytes: counts });
      }, COUNTS_MS);
    }
    this.#served[source] = (this.#served[source] ?? 0) + bytes;
  };

  readonly send = (notice: Notice): void => {
    this.#flush();
    this.#channel.postMessage(notice);
  };

  #flush(): void {
    const keys = this.#used.splice(0);
    if (keys.length > 0) this.#channel.postMessage({ type: 'used', keys } satisfies Notice);
  }
}
