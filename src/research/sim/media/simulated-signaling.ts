import type { MembershipInput } from '../../../core/membership/boundary.ts';
import type { Signal } from '../../../core/membership/messages.ts';
import type { Random } from '../chance.ts';
import type { Ends } from './medium.ts';

/** As the real server offers. */
const PEERS_OFFERED = 16;
/** Browsers that have lost the server try again at random, at most this far apart. */
const RETRY_MS = 8000;

/** The signalling server. It is one link away from everyone, and knows nothing of nearness. */
export class SimulatedSignaling {
  #isUp = true;
  readonly #online = new Set<number>();
  readonly #room: number[] = [];
  readonly #joined = new Set<number>();
  readonly #random: Random;
  readonly #ends: Ends;
  readonly #tell: (node: number, input: MembershipInput) => void;

  constructor(ends: Ends, tell: (node: number, input: MembershipInput) => void) {
    this.#ends = ends;
    this.#tell = tell;
    this.#random = ends.streams('links');
  }

  stop(): void {
    this.#isUp = false;
    this.#joined.clear();
    for (const node of this.#room.splice(0)) this.#tell(node, { type: 'server-lost' });
  }

  restart(): void {
    this.#isUp = true;
    for (const node of this.#online) {
      this.#ends.clock.after(RETRY_MS * this.#random(), () => this.#join(node));
    }
  }

  enter(node: number): void {
    this.#online.add(node);
    this.#join(node);
  }

  leave(node: number): void {
    this.#online.delete(node);
    if (this.#joined.delete(node)) this.#room.splice(this.#room.indexOf(node), 1);
  }

  find(node: number): void {
    this.#answer(node, () => {
      const room = this.#room;
      const drawn = new Set<number>();
      while (drawn.size < Math.min(PEERS_OFFERED, room.length - 1)) {
        const other = room[Math.floor(this.#random() * room.length)] as number;
        if (other !== node) drawn.add(other);
      }
      const ids = [...drawn].map((other) => this.#id(other));
      this.#tell(node, { type: 'peers', ids, crowd: room.length });
    });
  }

  forward(from: number, to: number, signal: Signal): void {
    this.#answer(from, () => {
      if (this.#joined.has(to)) this.#tell(to, { type: 'signal', from: this.#id(from), signal });
      else this.#tell(from, { type: 'gone', id: this.#id(to) });
    });
  }

  #join(node: number): void {
    if (!this.#isUp || !this.#online.has(node) || this.#joined.has(node)) return;
    this.#joined.add(node);
    this.#room.push(node);
    this.find(node);
  }

  #answer(node: number, act: () => void): void {
    const { clock, settings } = this.#ends;
    clock.after(2 * settings.latencyMs, () => this.#joined.has(node) && act());
  }

  #id(node: number): string {
    return this.#ends.ids[node] as string;
  }
}
