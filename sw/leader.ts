import type { Want } from '../src/core/packet.ts';
import {
  leaderLock,
  termLock,
  type FromLeader,
  type ToLeader,
} from '../src/mesh/bridge-protocol.ts';
import { Queue } from '../src/mesh/queue.ts';
import { started } from '../src/trust/blocks.ts';
import type { Bytes } from '../src/trust/bytes.ts';
import type { Need, Source } from './source.ts';

/** How long a worker that has just started gives a running leader to get in touch. */
const RECONNECT_MS = 300;
/** Longer than any search or stalled transfer lasts: a leader this silent is frozen. */
const SILENCE_MS = 12_000;

/** The worker's line to the leader tab, which is its only way into the mesh. */
export class Leader {
  #port: MessagePort | undefined;
  #neighbours = 0;
  #nextId = 0;
  #onConnect: (() => void) | undefined;
  readonly #searches = new Map<number, (message: FromLeader) => void>();
  readonly #settled: Promise<unknown>;

  constructor(root: URL) {
    const connected = new Promise<void>((resolve) => {
      this.#onConnect = resolve;
      setTimeout(resolve, RECONNECT_MS);
    });
    this.#settled = navigator.locks.query().then(
      ({ held = [] }) =>
        held.some(({ name }) => name === leaderLock(root)) ? connected : undefined,
      () => undefined,
    );
  }

  get isConnected(): boolean {
    return this.#port !== undefined;
  }

  connect(port: MessagePort, id: string, neighbours: number): void {
    this.#disconnect();
    this.#port = port;
    this.#neighbours = neighbours;
    port.onmessage = ({ data }: MessageEvent<FromLeader>) => {
      if (data.type === 'neighbours') this.#neighbours = data.count;
      else this.#searches.get(data.id)?.(data);
    };
    // The lock is granted when that tab closes, crashes or stands down.
    void navigator.locks.request(termLock(id), () => this.#port === port && this.#disconnect());
    this.#onConnect?.();
  }

  /** Never rejects. With no neighbour it resolves to nothing at once. */
  async search(need: Need, want: Want, onPromise: () => void): Promise<Source | undefined> {
    await this.#settled;
    const port = this.#port;
    if (!port || this.#neighbours === 0) return undefined;
    const { record, first } = need;
    const id = this.#nextId++;
    const send = (message: ToLeader): void => port.postMessage(message);
    let missingBlocks = record.blocks.length - first;
    let silence: ReturnType<typeof setTimeout> | undefined;
    const forget = (): void => {
      clearTimeout(silence);
      this.#searches.delete(id);
    };
    const blocks = new Queue<Bytes>(() => {
      forget();
      send({ type: 'cancel', id });
    });

    const found = await new Promise<Extract<FromLeader, { type: 'found' }> | undefined>(
      (resolve) => {
        const end = (error?: Error): void => {
          forget();
          blocks.end(error);
          resolve(undefined);
        };
        const fail = (): void => end(new Error(`The mesh did not deliver ${record.path}.`));
        silence = setTimeout(fail, SILENCE_MS);
        this.#searches.set(id, (message) => {
          clearTimeout(silence);
          silence = setTimeout(fail, SILENCE_MS);
          if (message.type === 'promise') return onPromise();
          if (message.type === 'found') resolve(message);
          else if (message.type === 'block') blocks.push(message.block);
          else return fail();
          if (message.type === 'block') missingBlocks--;
          if (missingBlocks === 0) end();
        });
        send({ type: 'find', id, key: record.path, version: record.version, want, first });
      },
    );
    if (!found) return undefined;
    const { provenance, ttlMs, via } = found;
    return started(blocks[Symbol.asyncIterator]()).then(
      (begun) => ({ ...provenance, ttlMs, via, blocks: begun }),
      () => undefined,
    );
  }

  #disconnect(): void {
    this.#port?.close();
    this.#port = undefined;
    for (const [id, search] of this.#searches) search({ type: 'failed', id });
  }
}
