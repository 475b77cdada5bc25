import type { Notice } from '../src/mesh/bridge-protocol.ts';

/** A page of many files is many hits, and one message covers them all. */
const BATCH_MS = 100;

/** What the worker tells the site's tabs, in order. */
export class Notices {
  readonly #channel: BroadcastChannel;
  readonly #used: string[] = [];

  constructor(channel: BroadcastChannel) {
    this.#channel = channel;
  }

  used(key: string): void {
    if (this.#used.push(key) === 1) setTimeout(() => this.#flush(), BATCH_MS);
  }

  readonly send = (notice: Notice): void => {
    this.#flush();
    this.#channel.postMessage(notice);
  };

  #flush(): void {
    const keys = this.#used.splice(0);
    if (keys.length > 0) this.#channel.postMessage({ type: 'used', keys } satisfies Notice);
  }
}
