import type { Found, Input, TerminalConfig } from '../terminal/boundary.ts';
import type { Entry } from '../document.ts';
import { WANT, type Packet, type TerminalId, type Want } from '../terminal/packet.ts';
import { seededRandom } from '../random.ts';
import type { Node, Scheme } from '../terminal/scheme.ts';
import { SiteIndex } from '../catalogue/site-index.ts';
import { Turn } from '../terminal/turn.ts';
import { packetReader } from '../terminal/wire.ts';
import { Medium, type MediumOptions, type Sent } from './medium.ts';
import { bodyOf, DOCUMENT_BYTES, Origin, type Facts } from './origin.ts';
import { Station, type Request, type Trace } from './station.ts';

type TerminalOptions = Omit<TerminalConfig, 'id' | 'scheme' | 'random'>;

export interface NetworkOptions extends TerminalOptions, MediumOptions {
  seed: number;
  /** What differs at single terminals. */
  terminals: Record<TerminalId, Partial<TerminalOptions & { scheme: Scheme }>>;
}

export interface Answer extends Found {
  tookMs: number;
}

/** Picks packets by their message's kind, or by any test. */
type Which = string | ((sent: Sent) => boolean);

const matches = (which: Which, sent: Sent): boolean =>
  typeof which === 'string' ? sent.kind === which : which(sent);

const DEFAULTS: NetworkOptions = {
  medium: 'links',
  latencyMs: 10,
  loss: 0,
  seed: 1,
  budgetBytes: 100 * DOCUMENT_BYTES,
  hopLimit: 5,
  hopMs: 50,
  timeoutMs: 10_000,
  terminals: {},
};

/** Terminals, a medium and an origin on one clock, which moves only when a test moves it. */
export class Network {
  readonly options: NetworkOptions;
  readonly origin = new Origin();
  readonly traces: Trace[] = [];
  readonly #scheme: Scheme;
  readonly #clock = new Turn();
  readonly #medium: Medium;
  readonly #stations = new Map<TerminalId, Station>();
  #streams = 0;
  #catalogues = 0;

  constructor(scheme: Scheme, options: Partial<NetworkOptions>) {
    this.options = { ...DEFAULTS, ...options };
    this.#scheme = scheme;
    this.#medium = new Medium(this.options, {
      clock: this.#clock,
      random: this.#newRandom(),
      read: packetReader(scheme),
      tell: (id, input) => this.#stations.get(id)?.tell(input),
    });
  }

  get now(): number {
    return this.#clock.now;
  }

  get ids(): TerminalId[] {
    return [...this.#stations.keys()];
  }

  /** Every message since the start, or since `clearLog`. */
  get sent(): readonly Sent[] {
    return this.#medium.sent;
  }

  /** Asks, and runs until the request ends and the packets still in flight have landed. */
  fetch(id: TerminalId, key: string, want: Want = WANT.copyOrFetch): Answer | undefined {
    const answer = this.finish(this.request(id, key, want));
    this.settle();
    return answer;
  }

  /** Asks, without moving the clock. */
  request(id: TerminalId, key: string, want: Want = WANT.copyOrFetch): Request {
    return this.#station(id).request(key, want);
  }

  /** Runs until a request ends. */
  finish(request: Request): Answer | undefined {
    this.until(() => request.tookMs !== undefined);
    return request.found && { ...request.found, tookMs: request.tookMs ?? NaN };
  }

  advance(ms: number): void {
    const end = this.now + ms;
    this.#run(() => false, end);
    this.#clock.now = end;
  }

  until(isReached: () => boolean, withinMs = this.options.timeoutMs): void {
    this.#run(isReached, this.now + withinMs);
    if (!isReached()) throw new Error(`Not so within ${withinMs} ms: ${isReached}`);
  }

  /** Runs until no packet is in flight; under a scheme that is never quiet, for one timeout. */
  settle(): void {
    this.#run(() => this.#medium.inFlight === 0, this.now + this.options.timeoutMs);
  }

  /** Starts a terminal with no neighbour. */
  add(id: TerminalId, entries: readonly Entry[] = [], skewMs = 0): void {
    if (this.#stations.has(id)) throw new Error(`There is already a terminal "${id}".`);
    const { options, origin, traces } = this;
    const own = { id, scheme: this.#scheme, random: this.#newRandom(), ...options.terminals[id] };
    const around = { clock: this.#clock, medium: this.#medium, origin, traces };
    const station = new Station(
      { ...options, hasLinks: options.medium === 'links', ...own },
      around,
    );
    this.#stations.set(id, station);
    station.skewMs = skewMs;
    station.start(entries);
    if (id.startsWith('gateway')) this.uplink(id, true);
  }

  /** Stops a terminal without a goodbye. Returns what its store holds. */
  remove(id: TerminalId): Entry[] {
    const station = this.#station(id);
    station.stop();
    for (const neighbour of this.neighbours(id)) this.cut(id, neighbour);
    this.#stations.delete(id);
    return [...station.store.values()];
  }

  /** A new terminal, with the old one's store and neighbours, and a clock that is right. */
  restart(id: TerminalId): void {
    const neighbours = this.neighbours(id);
    this.add(id, this.remove(id));
    for (const neighbour of neighbours) this.link(id, neighbour);
  }

  link(a: TerminalId, b: TerminalId, latencyMs?: number): void {
    for (const id of [a, b]) this.#station(id);
    this.#medium.setLink(a, b, true, latencyMs);
  }

  /** Packets in flight on the link are lost. */
  cut(a: TerminalId, b: TerminalId): void {
    for (const id of [a, b]) this.#station(id);
    this.#medium.setLink(a, b, false);
  }

  neighbours(id: TerminalId): TerminalId[] {
    return this.#medium.neighbours(id);
  }

  uplink(id: TerminalId, up: boolean): void {
    this.tell(id, { type: 'uplink', up });
  }

  /** Sets one terminal's clock forward, or back if `ms` is negative. */
  stepClock(id: TerminalId, ms: number): void {
    this.tell(id, { type: 'wake' });
    this.#station(id).skewMs += ms;
    this.tell(id, { type: 'wake' });
  }

  /** Holds packets up on each link, until the function returned is called. */
  delay(which: Which, ms: number): () => void {
    const fault = (sent: Sent): number => (matches(which, sent) ? ms : 0);
    this.#medium.faults.add(fault);
    return () => void this.#medium.faults.delete(fault);
  }

  /** Loses packets without notice, until the function returned is called. */
  lose(which: Which): () => void {
    return this.delay(which, Infinity);
  }

  /** Puts a document in a cache, past admission, as if it came from `distance` hops away. */
  give(id: TerminalId, key: string, facts: Facts & { distance?: number } = {}): boolean {
    const { distance = 1, ...rest } = facts;
    return this.act(id, (node) => node.cache.keep({ ...this.origin.copy(key), ...rest }, distance));
  }

  /** Gives terminals a new catalogue, of the origin's present versions of these documents. */
  list(keys: string[], { essential = [] as string[], at = this.ids } = {}): SiteIndex {
    const listed = keys.map((key) => {
      const { size, version } = this.origin.copy(key);
      return { key, size, version, essential: essential.includes(key) };
    });
    const catalogue = new SiteIndex(++this.#catalogues, listed);
    for (const id of at) this.tell(id, { type: 'catalogue', catalogue });
    return catalogue;
  }

  /** Does at a terminal whatever its scheme could. */
  act<T>(id: TerminalId, action: (node: Node) => T): T {
    return this.#station(id).act(action);
  }

  tell(id: TerminalId, input: Input): void {
    this.#station(id).tell(input);
  }

  /** Hands a terminal a made-up packet, with the right bytes for any copy in it. */
  inject(id: TerminalId, packet: Packet): void {
    const copy = packet.copy && { ...packet.copy, body: bodyOf(packet.copy) };
    this.tell(id, { type: 'packet', packet: this.#medium.overTheWire({ ...packet, copy }) });
  }

  /** The keys in a cache, fresh or not, sorted. */
  keys(id: TerminalId): string[] {
    return [...this.#station(id).store.keys()].sort();
  }

  entry(id: TerminalId, key: string): Entry | undefined {
    const entry = this.#station(id).terminal.cache.entries.get(key);
    return entry && { ...entry };
  }

  holders(key: string): TerminalId[] {
    return this.ids.filter((id) => this.entry(id, key)).sort();
  }

  count(which: Which): number {
    return this.sent.filter((sent) => matches(which, sent)).length;
  }

  /** How many messages of each kind were sent. */
  counts(): Record<string, number> {
    const counts: Record<string, number> = {};
    for (const { kind } of this.sent) counts[kind] = (counts[kind] ?? 0) + 1;
    return counts;
  }

  /** The links that packets were sent on, in order, such as `a>b`; `a>*` for a radio broadcast. */
  trail(which: Which): string[] {
    const picked = this.sent.filter((sent) => matches(which, sent));
    return picked.map(({ from, to }) => `${from}>${to ?? '*'}`);
  }

  /** Forgets the messages, traces and origin fetches so far. */
  clearLog(): void {
    for (const log of [this.#medium.sent, this.traces, this.origin.fetches]) log.length = 0;
  }

  #run(isReached: () => boolean, end: number): void {
    const clock = this.#clock;
    while (!isReached() && clock.wakeAt <= end) {
      clock.now = clock.wakeAt;
      clock.runDueTimers();
    }
  }

  #newRandom(): () => number {
    return seededRandom(this.options.seed, this.#streams++);
  }

  #station(id: TerminalId): Station {
    const station = this.#stations.get(id);
    if (station) return station;
    throw new Error(`There is no terminal "${id}". The terminals are ${this.ids.join(', ')}.`);
  }
}
