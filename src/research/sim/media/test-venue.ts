import { streamsOf } from '../chance.ts';
import { combine } from '../observer.ts';
import { EventQueue } from '../queue.ts';
import { SIM_DEFAULTS, type SimSettings } from '../settings.ts';
import { Field } from '../topology/field.ts';
import { Overlay } from './overlay.ts';
import { packetSizer } from './packet-size.ts';
import type { SimulatedWebRtc } from './simulated-webrtc.ts';

/** The overlay with no terminals on it, for tests of who is linked to whom. */
export class Venue {
  readonly everyone: number[];
  readonly overlay: Overlay;
  readonly board: SimulatedWebRtc;
  readonly sent = { messages: 0, bytes: 0 };
  readonly #clock = new EventQueue();
  readonly #random: () => number;

  /** Nobody is there until `admit`. */
  constructor(nodes: number, seed: number, changes: Partial<SimSettings> = {}) {
    // Crowded Wi-Fi and phones: slower than the simulator's defaults.
    const settings = { ...SIM_DEFAULTS, nodes, latencyMs: 20, linkMs: 500, ...changes };
    const [clock, streams] = [this.#clock, streamsOf(seed)];
    const sent = (_from: number, _to: unknown, _packet: unknown, bytes: number): void => {
      this.sent.messages++;
      this.sent.bytes += bytes;
    };
    this.#random = streams('medium');
    this.everyone = [...Array(nodes).keys()];
    this.overlay = new Overlay({
      settings,
      clock,
      streams,
      topology: new Field(settings, [], clock),
      observer: combine([{ sent }]),
      ids: this.everyone.map((node) => `n${node}`),
      numberOf: (id) => Number(id.slice(1)),
      bytesOf: packetSizer(settings),
      ignores: () => false,
      tell: () => undefined,
    });
    this.board = this.overlay.webRtc;
    for (const node of this.everyone) this.board.vanish(node);
    this.wait(1);
  }

  get online(): number[] {
    return this.everyone.filter((node) => this.board.isOnline(node));
  }

  wait(seconds: number): void {
    this.#clock.runUntil(this.#clock.now + 1000 * seconds);
  }

  /** They come one after another, over that many seconds, and then have 40 s to settle. */
  admit(nodes = this.everyone, seconds = 0): this {
    for (const node of nodes) {
      this.board.arrive(node);
      if (seconds > 0) this.wait(seconds / nodes.length);
    }
    this.wait(40);
    return this;
  }

  loseAThird(): void {
    const left = this.online;
    for (let count = Math.round(left.length / 3); count > 0; count--) {
      const [node] = left.splice(Math.floor(this.#random() * left.length), 1);
      this.board.vanish(node as number);
    }
  }

  /** The sizes of the groups that can pass documents among themselves, the largest first. */
  islands(): number[] {
    const { overlay } = this;
    const unseen = new Set(this.online);
    const sizes: number[] = [];
    for (const first of unseen) {
      const island = [first];
      unseen.delete(first);
      for (const node of island) {
        const mutual = overlay.neighbours(node).filter((n) => overlay.neighbours(n).includes(node));
        island.push(...mutual.filter((other) => unseen.delete(other)));
      }
      sizes.push(island.length);
    }
    return sizes.sort((a, b) => b - a);
  }

  /** To a tenth of a second; `Infinity` if it takes more than a minute. */
  secondsUntil(holds: () => boolean): number {
    for (let tenths = 0; tenths <= 600; tenths++) {
      if (holds()) return tenths / 10;
      this.wait(0.1);
    }
    return Infinity;
  }

  secondsUntilWhole(): number {
    return this.secondsUntil(() => this.islands().length === 1);
  }
}
