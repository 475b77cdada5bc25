import type { FromLeader } from '../src/mesh/bridge-protocol.ts';
import { Queue } from '../src/mesh/queue.ts';
import { started } from '../src/trust/blocks.ts';
import type { Bytes } from '../src/trust/bytes.ts';
import type { Source } from './source.ts';

/** Longer than any search or stalled transfer lasts: a leader this silent is frozen. */
const SILENCE_MS = 12_000;

export interface DeliveryEvents {
  promise(): void;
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
  readonly #blocks = new Queue<Bytes>(() => {
    this.#events.cancel();
    this.fail();
  });
  readonly #events: DeliveryEvents;
  /** The blocks, and `found`. */
  #missingMessages: number;
  #silence = setTimeout(() => this.fail(), SILENCE_MS);

  constructor(blockCount: number, events: DeliveryEvents) {
    this.#missingMessages = blockCount + 1;
    this.#events = events;
  }

  take(message: FromLeader): void {
    clearTimeout(this.#silence);
    this.#silence = setTimeout(() => this.fail(), SILENCE_MS);
    switch (message.type) {
      case 'promise':
        return this.#events.promise();
      case 'block':
        this.#blocks.push(message.block);
        break;
      case 'found': {
        const { provenance, ttlMs, via } = message;
        const source = started(this.#blocks[Symbol.asyncIterator]()).then(
          (blocks) => ({ ...provenance, ttlMs, via, blocks }),
          () => undefined,
        );
        this.#resolve(source);
        break;
      }
      default:
        return this.fail();
    }
    if (--this.#missingMessages === 0) this.#end();
  }

  fail(): void {
    this.#resolve(undefined);
    this.#end(new Error('The mesh did not deliver the document.'));
  }

  #end(error?: Error): void {
    clearTimeout(this.#silence);
    this.#blocks.end(error);
    this.#events.end();
  }
}
