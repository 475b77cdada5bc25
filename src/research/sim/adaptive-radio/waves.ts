import { BoundedMap } from '../../../core/limits/bounded-map.ts';
import type { TerminalId } from '../../../core/terminal/packet.ts';
import type { Uses } from '../../../schemes/adaptive/defaults.ts';
import type { RadioNode, WaveMessage } from './messages.ts';
import type { Neighbours } from './neighbours.ts';

const MAX_WAVES = 256;
const MAX_PARENTS = 8;
/** With fewer neighbours, a terminal may be the only way onward, and passes on every wave. */
const CROWDED_NEIGHBOURS = 12;
/** About this many of a crowd pass a wave on at once. */
const CHOSEN = 5;
/** The others stay silent once they have heard it this often. */
const ENOUGH_COPIES = 3;
/** One offer is enough, unless one has been lost already. */
const THOROUGH_OFFERS = 4;

/** What one terminal knows of one flood. */
export interface Wave {
  /** The least distance from its source heard so far; 0 at the source. */
  hops: number;
  /** Neighbours that are one hop nearer to the source. */
  parents: TerminalId[];
  /** Neighbours that are as far as this terminal, or were heard before a better way was. */
  siblings: TerminalId[];
  copiesHeard: number;
  /** How many more offers this terminal will pass back. */
  offersLeft: number;
}

export type WaveContent = Omit<WaveMessage, 'kind' | 'id' | 'hops'>;

/**
 * Floods made of single broadcasts. The core's floods hide their repeats, and it is the repeats that
 * show the shortest way back, other ways, and whether one more broadcast would reach anybody new.
 */
export class Waves {
  readonly #waves = new BoundedMap<number, Wave>(MAX_WAVES);
  readonly #node: RadioNode;
  readonly #neighbours: Neighbours;
  readonly #suppresses: boolean;

  constructor(node: RadioNode, neighbours: Neighbours, uses: Uses) {
    this.#node = node;
    this.#neighbours = neighbours;
    this.#suppresses = uses('suppression');
  }

  get(id: number): Wave | undefined {
    return this.#waves.get(id);
  }

  start(content: WaveContent): void {
    const id = Math.floor(this.#node.random() * 2 ** 30);
    this.#waves.set(id, { hops: 0, parents: [], siblings: [], copiesHeard: 0, offersLeft: 0 });
    this.#node.transport.flood(waveMessage(content, id, 0), 1);
  }

  /** Returns the wave only the first time that it is heard. */
  hear(message: WaveMessage, sender: TerminalId): Wave | undefined {
    const hops = message.hops + 1;
    const wave = this.#waves.get(message.id);
    if (!wave) {
      if (hops > this.#node.hopLimit) return undefined;
      const offersLeft = message.isThorough ? THOROUGH_OFFERS : 1;
      const first: Wave = { hops, parents: [sender], siblings: [], copiesHeard: 1, offersLeft };
      this.#waves.set(message.id, first);
      return first;
    }
    wave.copiesHeard++;
    if (hops < wave.hops) {
      wave.siblings = wave.parents;
      wave.parents = [sender];
      wave.hops = hops;
    } else if (hops <= wave.hops + 1) {
      const senders = hops === wave.hops ? wave.parents : wave.siblings;
      if (senders.length < MAX_PARENTS) senders.push(sender);
    }
    return undefined;
  }

  /** In a crowd only a few pass it on at once, and the rest if it seems to be dying out. */
  spread(message: WaveMessage, wave: Wave): void {
    const node = this.#node;
    if (wave.hops >= Math.min(message.reach, node.hopLimit)) return;
    const repeat = (): void => node.transport.flood(waveMessage(message, message.id, wave.hops), 1);
    const crowd = this.#suppresses && !message.isThorough ? this.#neighbours.count : 0;
    if (crowd < CROWDED_NEIGHBOURS || node.random() * crowd < CHOSEN) return repeat();
    node.after(node.hopMs * (0.5 + node.random() / 2), () => {
      if (wave.copiesHeard < ENOUGH_COPIES) repeat();
    });
  }

  /** The neighbour that leads towards a wave's source, other than those a packet has passed. */
  wayBack({ parents, siblings }: Wave, passed: readonly TerminalId[]): TerminalId | undefined {
    return this.#neighbours.surest(parents, passed) ?? this.#neighbours.surest(siblings, passed);
  }
}

/** Every wave has the same fields in the same order, which keeps the code that reads them fast. */
function waveMessage(content: WaveContent, id: number, hops: number): WaveMessage {
  const { reach, query, notice, isThorough, isIdle } = content;
  return { kind: 'wave', id, hops, reach, query, notice, isThorough, isIdle };
}
