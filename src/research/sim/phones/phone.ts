import type { Effect, Input } from '../../../core/terminal/boundary.ts';
import { isFresh, type Copy, type Entry } from '../../../core/document.ts';
import { isKind, type CoreMessage, type Packet } from '../../../core/terminal/packet.ts';
import type { CacheView } from '../../../core/terminal/scheme.ts';
import type { Random } from '../chance.ts';
import type { Ends } from '../media/medium.ts';
import type { Station } from '../station.ts';
import type { Origin } from '../workload/origin.ts';
import type { Release, Uplink } from './uplink.ts';
import { Worker } from './worker.ts';

/** The product's: how often the origin is asked for its catalogue, and a day's cap on relaying. */
const POLL_MS = 60_000;
const RELAY_BYTES = 50_000_000;
/** An announcement, a sketch and a delta. */
const EXCHANGE_TRIPS = 3;

/** What all phones share. */
export interface Venue {
  ends: Ends;
  origin: Origin;
  uplink: Uplink;
  neighboursOf(node: number): Phone[];
}

/** What the product's page does around its terminal: it watches the uplink and keeps a catalogue. */
export class Phone {
  readonly id: string;
  readonly worker: Worker;
  /** Undefined until something has been asked of it. */
  isUplinkUp: boolean | undefined;
  /** The origin's, or 0 until it has answered. */
  latencyMs = 0;
  #release: Release;
  #relayBytes = RELAY_BYTES;
  /** Counts lockings, since what was under way at one comes to nothing. */
  #spell = 0;
  readonly #node: number;
  readonly #station: Station;
  readonly #random: Random;
  readonly #venue: Venue;

  constructor(node: number, station: Station, release: Release, venue: Venue) {
    this.id = venue.ends.ids[node] as string;
    this.worker = new Worker(this, venue);
    this.#node = node;
    this.#station = station;
    this.#release = release;
    this.#random = venue.ends.streams('polls', node);
    this.#venue = venue;
  }

  get cache(): CacheView | undefined {
    return this.#station.terminal?.cache;
  }

  get neighbours(): Phone[] {
    return this.#venue.neighboursOf(this.#node);
  }

  /** By the venue's clock, since a terminal's stands still between its inputs. */
  fresh(key: string): Entry | undefined {
    const entry = this.cache?.entries.get(key);
    return entry && isFresh(entry, this.#venue.ends.clock.now) ? entry : undefined;
  }

  start(): void {
    this.tell({ type: 'start', entries: [] });
    this.tell({ type: 'catalogue', catalogue: this.#release.catalogue });
  }

  wake(): void {
    this.#station.thaw();
    this.#poll();
  }

  lock(): void {
    this.#spell++;
    this.worker.abandon();
    this.#station.freeze();
  }

  tell(input: Input): void {
    if (input.type === 'packet' && input.packet.copy) return this.#inspect(input.packet);
    this.#station.tell(input);
    if (input.type === 'link' && input.up) this.#announce();
  }

  perform(effect: Effect): void {
    if (effect.type === 'fetch') this.#relay(effect.key);
    else if ('request' in effect) this.worker.hear(effect);
  }

  download(key: string, isHeld: boolean, done: (copy?: Copy) => void): () => void {
    const { uplink } = this.#venue;
    const answer = (copy?: Copy): void => {
      // Bytes that the catalogue does not list send the product for a newer one.
      if (copy && !this.#isCurrent(copy)) this.#take(uplink.release);
      this.#noteUplink(copy !== undefined);
      done(copy);
    };
    return uplink.download(this.#node, key, isHeld, this.#unlessLocked(answer));
  }

  #unlessLocked<T = void>(act: (value: T) => void): (value: T) => void {
    const spell = this.#spell;
    return (value) => void (spell === this.#spell && act(value));
  }

  #isCurrent({ key, version }: Pick<Copy, 'key' | 'version'>): boolean {
    return this.#release.catalogue.get(key)?.version === version;
  }

  /** A terminal never sees a copy of another version. A reply that has one becomes a miss. */
  #inspect(arrived: Packet): void {
    const packet = arrived as Packet<CoreMessage>;
    if (this.#isCurrent(packet.copy as Copy)) return this.#station.tell({ type: 'packet', packet });
    if (!isKind(packet, 'reply')) return;
    const message = { kind: 'miss', query: packet.message.query };
    this.#station.tell({ type: 'packet', packet: { ...packet, message, copy: undefined } });
  }

  #relay(key: string): void {
    const { ends, origin } = this.#venue;
    const done = (copy?: Copy): void => this.tell({ type: 'fetched', key, copy });
    const size = origin.sizeOf(key);
    if (size > this.#relayBytes) return ends.clock.after(0, done);
    this.#relayBytes -= size;
    this.download(key, false, done);
  }

  /** An uplink that has failed never returns here, so it is not asked again. */
  #poll(): void {
    const { ends, uplink } = this.#venue;
    if (this.isUplinkUp === false) return;
    uplink.ask(
      this.#unlessLocked((isUp) => {
        if (isUp) this.#take(uplink.release);
        this.#noteUplink(isUp);
      }),
    );
    const waitMs = POLL_MS * (0.75 + this.#random() / 2);
    ends.clock.after(
      waitMs,
      this.#unlessLocked(() => this.#poll()),
    );
  }

  #noteUplink(up: boolean): void {
    if (up) this.latencyMs = this.#venue.ends.settings.originMs;
    if (up === this.isUplinkUp) return;
    this.isUplinkUp = up;
    this.tell({ type: 'uplink', up });
  }

  #announce(): void {
    const { clock, settings } = this.#venue.ends;
    const release = this.#release;
    for (const other of this.neighbours) {
      if (other.#release.catalogue.number >= release.catalogue.number) continue;
      clock.after(EXCHANGE_TRIPS * settings.latencyMs, () => {
        if (other.neighbours.includes(this)) other.#take(release);
      });
    }
  }

  /** A newer catalogue invalidates what changed, renews the rest, and spreads. */
  #take(release: Release): void {
    const { catalogue, vouchedAt } = release;
    if (catalogue.number <= this.#release.catalogue.number) return;
    this.#release = release;
    const { ends, origin } = this.#venue;
    const ageMs = ends.clock.now - vouchedAt;
    for (const entry of [...(this.cache?.entries.values() ?? [])]) {
      const { key, version } = entry;
      const { ttlMs } = origin.copy(key, ends.clock.now);
      const isKept = this.#isCurrent(entry);
      this.tell(
        isKept ? { type: 'renewed', key, ageMs, ttlMs } : { type: 'invalid', key, version },
      );
    }
    this.tell({ type: 'catalogue', catalogue });
    this.#announce();
  }
}
