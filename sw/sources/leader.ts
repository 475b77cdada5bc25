import type { Want } from '../../src/core/terminal/packet.ts';
import {
  BACKGROUND_HEADER,
  isLeaderHidden,
  leaderLock,
  sessionLock,
  type FromLeader,
  type ToLeader,
  type ToWorker,
} from '../../src/browser/bridge/protocol.ts';
import { lists, slotOf } from '../../src/peer/protocols/summaries/listing.ts';
import type { Bytes } from '../../src/content/bytes.ts';
import type { DocumentRecord } from '../../src/content/record.ts';
import { delay } from '../delay.ts';
import { Delivery } from './delivery.ts';
import type { BlockRequest, Source } from './source.ts';

/** How long a worker that has just started gives a running leader to get in touch. */
const RECONNECT_MS = 300;
/** After a navigation or the loss of a leader, the time for a page to start and take the lead. */
const SUCCESSION_MS = 3000;
/** A navigation has no page yet that could take over from a suspended leader, so it does not wait. */
const HIDDEN_PATIENCE_MS = 700;
const LATENCY_STEP_MS = 50;

/** A request, or as much of one as is known before a sealed document's record has come. */
export type Sought = Pick<BlockRequest, 'first' | 'end' | 'isNavigation' | 'request'> & {
  record: { path: string; version: string | undefined; blocks?: string[]; size?: number };
};

interface Search {
  want: Want;
  isOriginDown?: boolean;
  /** A holder has answered. */
  onPromise?(): void;
}

/** Waits briefly for `work`, and only for as long as some page holds the lock. */
async function whileHeld(lock: string, work: Promise<void>): Promise<void> {
  const { held = [] } = await navigator.locks.query();
  if (!held.some(({ name }) => name === lock)) return;
  // A page may take the lock into the back-forward cache, and lose it only when someone asks.
  const asking = new AbortController();
  const options = { mode: 'shared', signal: asking.signal } as const;
  const vacated = navigator.locks.request(lock, options, () => undefined);
  await Promise.race([work, vacated, delay(RECONNECT_MS)]).finally(() => asking.abort());
}

/** The worker's port to the leader tab, which is its only way into the mesh. */
export class Leader {
  /** The origin's latency as the leader remembers it, perhaps from an earlier worker. */
  latencyMs: number | undefined;
  /** When a holder last answered any search. */
  answeredAt = -Infinity;
  #port: MessagePort | undefined;
  #neighbours = 0;
  #dormant = 0;
  #nearby: Bytes | undefined;
  #nextId = 0;
  #expectedUntil = -Infinity;
  readonly #root: URL;
  #onConnect: (() => void) | undefined;
  readonly #deliveries = new Map<number, Delivery>();
  /** Resolves when a leader has said what its neighbours hold, or none is going to. */
  readonly settled: Promise<unknown>;

  readonly #onStoring: (key: string) => void;

  constructor(root: URL, onStoring: (key: string) => void) {
    this.#root = root;
    this.#onStoring = onStoring;
    const connected = new Promise<void>((resolve) => (this.#onConnect = resolve));
    this.settled = whileHeld(leaderLock(root), connected).catch(() => undefined);
  }

  get isConnected(): boolean {
    return this.#port !== undefined;
  }

  get neighbours(): number {
    return this.#port ? this.#neighbours : 0;
  }

  /** Whether the last leader had anybody near, awake or asleep. */
  get hasCompany(): boolean {
    return this.#neighbours > 0 || this.#dormant > 0;
  }

  /** False only if every neighbour has said that it has no fresh copy. */
  mayBeNearby(record: DocumentRecord): boolean {
    return !this.#nearby || this.isListedNearby(record);
  }

  isListedNearby({ path, version }: Pick<DocumentRecord, 'path' | 'version'>): boolean {
    return this.#nearby !== undefined && lists(this.#nearby, slotOf(path, version));
  }

  /** Small changes are not worth a message. */
  rememberLatency(ms: number): void {
    const known = this.latencyMs ?? Infinity;
    if (!this.#port || Math.abs(ms - known) < LATENCY_STEP_MS) return;
    this.latencyMs = ms;
    this.#port.postMessage({ type: 'latency', ms } satisfies ToLeader);
  }

  /** A page is loading, which may take the lead. */
  expect(): void {
    this.#expectedUntil = performance.now() + SUCCESSION_MS;
  }

  connect(
    port: MessagePort,
    { id, neighbours, dormant }: Extract<ToWorker, { hopcache: 'lead' }>,
  ): void {
    this.#disconnect();
    this.#port = port;
    this.#neighbours = neighbours;
    this.#dormant = dormant;
    port.onmessage = ({ data }: MessageEvent<FromLeader>) => this.#take(data);
    // The lock is granted when that tab closes, crashes or stands down.
    void navigator.locks.request(sessionLock(id), () => this.#port === port && this.#disconnect());
  }

  /**
   * Never rejects. While the origin may answer, it resolves to nothing at once if there is no
   * neighbour. Otherwise it waits for a leader that is starting, or finding its way back.
   */
  async search(wanted: Sought, search: Search): Promise<Source | undefined> {
    await this.settled;
    const mayWait = search.isOriginDown === true && !wanted.isNavigation;
    for (let asked: MessagePort | undefined; ;) {
      while (mayWait && !this.#port && performance.now() < this.#expectedUntil) await delay(25);
      const port = this.#port;
      if (!port || port === asked || (this.#neighbours === 0 && !search.isOriginDown))
        return undefined;
      asked = port;
      const source = await this.#ask(port, wanted, search);
      if (source) return source;
    }
  }

  #ask(
    port: MessagePort,
    wanted: Sought,
    { want, isOriginDown = false, onPromise }: Search,
  ): Promise<Source | undefined> {
    const { record, first, end = record.blocks?.length, isNavigation = false, request } = wanted;
    const id = this.#nextId++;
    const send = (message: ToLeader): void => port.postMessage(message);
    const delivery = new Delivery(
      { first, end, isNavigation },
      {
        promise: () => onPromise?.(),
        more: (upTo) => send({ type: 'more', id, upTo }),
        cancel: () => send({ type: 'cancel', id }),
        end: () => this.#deliveries.delete(id),
      },
    );
    this.#deliveries.set(id, delivery);
    send({
      type: 'find',
      id,
      key: record.path,
      version: record.version,
      want,
      isOriginDown,
      first,
      end,
      upTo: delivery.upTo,
      isNavigation,
      size: record.size,
      picture: request?.destination === 'image' ? request.url : undefined,
      isBackground: request?.headers.has(BACKGROUND_HEADER),
    });
    if (isNavigation)
      setTimeout(() => void this.#giveUpIfSuspended(port, delivery), HIDDEN_PATIENCE_MS);
    return delivery.source;
  }

  async #giveUpIfSuspended(port: MessagePort, delivery: Delivery): Promise<void> {
    if (!delivery.isAnswered && (await isLeaderHidden(this.#root)) && this.#port === port)
      delivery.giveUp();
  }

  #take(message: FromLeader): void {
    switch (message.type) {
      case 'neighbours':
        this.#dormant = message.dormant;
        return void (this.#neighbours = message.count);
      case 'latency':
        return void (this.latencyMs = message.ms);
      case 'nearby':
        this.#nearby = message.listing;
        return this.#onConnect?.();
      case 'storing':
        return this.#onStoring(message.key);
      default:
        if (message.type === 'promise') this.answeredAt = performance.now();
        this.#deliveries.get(message.id)?.take(message);
    }
  }

  #disconnect(): void {
    if (this.#port) this.expect();
    this.#port?.close();
    this.#port = undefined;
    this.#nearby = undefined;
    for (const delivery of this.#deliveries.values()) delivery.fail();
  }
}
