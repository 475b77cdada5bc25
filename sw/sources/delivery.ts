import type { Find, FromLeader } from '../../src/browser/bridge/protocol.ts';
import { Queue } from '../../src/peer/link/queue.ts';
import { started } from '../../src/content/blocks.ts';
import type { Bytes } from '../../src/content/bytes.ts';
import type { Source } from './source.ts';

/** Longer than any search or stalled transfer lasts: a leader this silent is frozen. */
const SILENCE_MS = 12_000;

/** How far the leader may run ahead of the page. More is granted when half has been read. */
export const WINDOW_BLOCKS = 8;
/** A leader that is about to be replaced hands over this much first. */
const NAVIGATION_WINDOW_BLOCKS = 64;

export interface DeliveryEvents {
  promise(): void;
  /** The reader has room for the blocks before this one. */
  more(upTo: number): void;
  /** The reader wants no more. */
  cancel(): void;
  /** Nothing more is expected from the leader. */
  end(): void;
}

/** What the leader sends back for one search, put together as a source. */
export class Delivery {
  #resolve: (source: Promise<Source | undefined> | undefined) => void = () => undefined;
  /** Never rejects. */
  readonly source = new Promise<Source | undefined>((resolve) => (this.#resolve = resolve));
  readonly #blocks = new Queue<Bytes>(() => this.giveUp());
  /** The leader has been allowed the blocks before this one. */
  upTo: number;
  readonly #first: number;
  /** Of a sealed document, unknown until its record comes. */
  #endBlock: number;
  readonly #events: DeliveryEvents;
  #receivedBlocks = 0;
  #isFound = false;
  /** Whether the leader has said anything of it. */
  isAnswered = false;
  #silence = setTimeout(() => this.giveUp(), SILENCE_MS);

  constructor(
    { first, end, isNavigation }: Pick<Find, 'first' | 'end' | 'isNavigation'>,
    events: DeliveryEvents,
  ) {
    this.upTo = first + (isNavigation ? NAVIGATION_WINDOW_BLOCKS : WINDOW_BLOCKS);
    this.#first = first;
    this.#endBlock = end ?? Infinity;
    this.#events = events;
  }

  take(message: FromLeader): void {
    this.isAnswered = true;
    clearTimeout(this.#silence);
    this.#silence = setTimeout(() => this.giveUp(), SILENCE_MS);
    switch (message.type) {
      case 'promise':
        return this.#events.promise();
      case 'alive':
        return;
      case 'part':
        return this.#takePart(message);
      default:
        return this.fail();
    }
  }

  fail(): void {
    this.#resolve(undefined);
    this.#end(new Error('The mesh did not deliver the document.'));
  }

  #takePart({ block, found }: Extract<FromLeader, { type: 'part' }>): void {
    if (block) {
      this.#blocks.push(block);
      this.#receivedBlocks++;
    }
    if (found) {
      const source = started(this.#read()).then((blocks) => ({ ...found, blocks }));
      this.#resolve(source.catch(() => undefined));
      this.#isFound = true;
      this.#endBlock = Math.min(this.#endBlock, found.record?.blocks.length ?? Infinity);
    }
    if (this.#isFound && this.#first + this.#receivedBlocks >= this.#endBlock) this.#end();
  }

  giveUp(): void {
    this.#events.cancel();
    this.fail();
  }

  async *#read(): AsyncGenerator<Bytes> {
    let next = this.#first;
    for await (const block of this.#blocks) {
      next++;
      if (this.upTo < this.#endBlock && this.upTo - next <= WINDOW_BLOCKS / 2) {
        this.upTo = next + WINDOW_BLOCKS;
        this.#events.more(this.upTo);
      }
      yield block;
    }
  }

  #end(error?: Error): void {
    clearTimeout(this.#silence);
    this.#blocks.end(error);
    this.#events.end();
  }
}
