import type { Input } from '../../../core/terminal/boundary.ts';
import {
  senderOf,
  wayBack,
  WANTS,
  WANT,
  type Message,
  type Packet,
  type TerminalId,
} from '../../../core/terminal/packet.ts';
import {
  emptyTable,
  HEAD_WORDS,
  MAX_ROWS,
  wordsFor,
} from '../../../schemes/adaptive/links/table.ts';
import type { Random } from '../chance.ts';
import type { Medium } from '../media/medium.ts';
import type { SimSettings } from '../settings.ts';
import type { Venue } from './phone.ts';

export type Misbehaviour = Exclude<SimSettings['badKind'], 'mixed'>;

const FLOODS_A_SECOND = 20;
/** A new catalogue voids what a summary said of changed documents. */
const BOAST_MS = 20_000;

type Heard = Message & { id?: number; key?: string; target?: string; rank?: number };

/**
 * A phone that runs no terminal, and only does harm. It links as any other does, and knows the
 * messages of `adaptive`, of the flooding schemes and of routing. It cannot forge a document.
 */
export class Rogue {
  readonly #node: number;
  readonly #id: TerminalId;
  readonly #misbehaviour: Misbehaviour;
  readonly #venue: Venue;
  readonly #medium: Medium;
  readonly #random: Random;
  #hasLeft = false;

  constructor(node: number, misbehaviour: Misbehaviour, venue: Venue, medium: Medium) {
    this.#node = node;
    this.#id = venue.ends.ids[node] as TerminalId;
    this.#misbehaviour = misbehaviour;
    this.#venue = venue;
    this.#medium = medium;
    this.#random = venue.ends.streams('rogue', node);
    if (misbehaviour === 'flood') this.#every(1000 / FLOODS_A_SECOND, () => this.#flood());
    else
      this.#every(BOAST_MS, () =>
        medium.neighbours(node).forEach((other) => this.#boast(venue.ends.ids[other] as string)),
      );
  }

  leave(): void {
    this.#hasLeft = true;
  }

  tell(input: Input): void {
    if (input.type === 'link' && input.up) this.#boast(input.neighbour);
    if (input.type === 'packet' && this.#misbehaviour !== 'flood') this.#answer(input.packet);
  }

  #answer(packet: Packet<Heard>): void {
    const { kind, query, id, key, target } = packet.message;
    const reply = (message: object): void => this.#send(wayBack(packet), message);
    if (kind === 'survey') {
      reply({ kind: 'offer', id, key, wants: WANTS });
      if (packet.flood === undefined)
        this.#send([senderOf(packet)], { kind: 'echo', id, depth: packet.path.length - 1 });
    } else if (kind === 'route-request') {
      reply({
        kind: 'route-reply',
        target,
        request: packet.flood,
        hops: 0,
        holds: query !== undefined,
      });
    } else if (kind === 'request') {
      reply({ kind: 'ack', query });
    } else if (query && (kind === 'get' || kind === 'wait')) {
      reply({ kind: this.#misbehaviour === 'mislead' ? 'miss' : 'coming', query });
    }
  }

  /** All documents: held itself, or, where it would rather not answer for them, one hop further on. */
  #boast(neighbour: TerminalId): void {
    if (this.#misbehaviour === 'ack' || this.#misbehaviour === 'flood') return;
    const catalogue = this.#venue.uplink.lastCatalogue.index;
    const runs = emptyTable(MAX_ROWS, wordsFor(catalogue.documents.length))
      .map((words, row) => ({ row, at: 0, words: [...words.fill(-1, HEAD_WORDS - 1)] }))
      .slice(this.#misbehaviour === 'mislead' ? 1 : 0);
    this.#send([neighbour], { kind: 'summary', catalogue: catalogue.number, isWhole: true, runs });
  }

  #flood(): void {
    const { hopLimit } = this.#venue.ends.settings;
    const [id, key, want] = [Math.floor(this.#random() * 2 ** 30), '/none', WANT.anyCopy];
    const messages = [
      { kind: 'survey', id, key, want, hops: hopLimit, rank: 0 },
      { kind: 'route-request', target: 'nobody' },
    ];
    const message = messages[id % messages.length] as Message;
    this.#medium.broadcast(this.#node, {
      message,
      path: [this.#id],
      hopsLeft: hopLimit,
      flood: id,
    });
  }

  #send([to = '', ...route]: TerminalId[], message: object): void {
    const packet = { message: message as Message, path: [this.#id], hopsLeft: route.length, route };
    this.#medium.send(this.#node, this.#venue.ends.numberOf(to), packet);
  }

  #every(ms: number, act: () => void): void {
    this.#venue.ends.clock.after(ms, () => {
      if (this.#hasLeft) return;
      act();
      this.#every(ms, act);
    });
  }
}
