import type { Signal } from '../../../core/membership/messages.ts';
import type { Random } from '../chance.ts';
import type { Ends } from './medium.ts';
import type { Page } from './page.ts';

/** As the real server offers. */
const PEERS_OFFERED = 16;
/** Browsers that have lost the server try again at random, at most this far apart. */
const RETRY_MS = 8000;

/** The signalling server. It is one link away from everyone, and knows nothing of nearness. */
export class SimulatedSignaling {
  #isUp = true;
  readonly #online = new Set<Page>();
  readonly #room: Page[] = [];
  readonly #joined = new Set<Page>();
  readonly #random: Random;
  readonly #ends: Ends;

  constructor(ends: Ends) {
    this.#ends = ends;
    this.#random = ends.streams('links');
  }

  stop(): void {
    this.#isUp = false;
    this.#joined.clear();
    for (const page of this.#room.splice(0)) page.tell({ type: 'server-lost' });
  }

  restart(): void {
    this.#isUp = true;
    for (const page of this.#online) {
      this.#ends.clock.after(RETRY_MS * this.#random(), () => this.#join(page));
    }
  }

  enter(page: Page): void {
    this.#online.add(page);
    this.#join(page);
  }

  leave(page: Page): void {
    this.#online.delete(page);
    if (this.#joined.delete(page)) this.#room.splice(this.#room.indexOf(page), 1);
  }

  find(page: Page): void {
    this.#answer(page, () => {
      const room = this.#room;
      const drawn = new Set<string>();
      while (drawn.size < Math.min(PEERS_OFFERED, room.length - 1)) {
        const other = room[Math.floor(this.#random() * room.length)] as Page;
        if (other !== page) drawn.add(other.id);
      }
      page.tell({ type: 'peers', ids: [...drawn], crowd: room.length });
    });
  }

  forward(from: Page, to: Page, signal: Signal): void {
    this.#answer(from, () => {
      if (this.#joined.has(to)) to.tell({ type: 'signal', from: from.id, signal });
      else from.tell({ type: 'gone', id: to.id });
    });
  }

  #join(page: Page): void {
    if (!this.#isUp || !this.#online.has(page) || this.#joined.has(page)) return;
    this.#joined.add(page);
    this.#room.push(page);
    this.find(page);
  }

  #answer(page: Page, act: () => void): void {
    const { clock, settings } = this.#ends;
    clock.after(2 * settings.latencyMs, () => this.#joined.has(page) && act());
  }
}
