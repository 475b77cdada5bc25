import { CatalogueMachine, type CatalogueInput } from '../../../core/catalogue/machine.ts';
import { takeRelease, type Release } from '../../../core/catalogue/release.ts';
import { isFresh, type Copy, type Entry } from '../../../core/document.ts';
import { RELAY_BYTES_A_DAY } from '../../../core/fetch/defaults.ts';
import type { Effect, Input } from '../../../core/terminal/boundary.ts';
import { asMiss, type Packet, type TerminalId } from '../../../core/terminal/packet.ts';
import type { CacheView } from '../../../core/terminal/scheme.ts';
import type { Ends } from '../media/medium.ts';
import type { Station } from '../station.ts';
import type { Origin } from '../workload/origin.ts';
import type { SimCatalogue, VenueUplink } from './uplink.ts';
import { Worker, type WorkerHost } from './worker.ts';

/** What all phones share. */
export interface Venue {
  ends: Ends;
  origin: Origin;
  uplink: VenueUplink;
  neighboursOf(node: number): Phone[];
}

/** A simulated host for the product's terminal, catalogue machine and fetch plan. */
export class Phone implements WorkerHost {
  readonly id: string;
  readonly worker: Worker;
  /** The origin's, once it has answered. */
  latencyMs: number | undefined;
  #release: Release<SimCatalogue> | undefined;
  #relayBytes = RELAY_BYTES_A_DAY;
  /** Counts lockings, since what was under way at one comes to nothing. */
  #lockings = 0;
  #isLocked = true;
  readonly #machine: CatalogueMachine;
  readonly #node: number;
  readonly #station: Station;
  readonly #venue: Venue;

  constructor(node: number, station: Station, venue: Venue) {
    this.id = venue.ends.ids[node] as string;
    this.worker = new Worker(this, venue.ends, venue.origin);
    this.#machine = new CatalogueMachine(venue.ends.streams('polls', node));
    this.#node = node;
    this.#station = station;
    this.#venue = venue;
  }

  get cache(): CacheView | undefined {
    return this.#station.terminal?.cache;
  }

  get neighbours(): Phone[] {
    return this.#venue.neighboursOf(this.#node);
  }

  get hasUplink(): boolean | undefined {
    return this.#machine.hasUplink;
  }

  stored(key: string): Entry | undefined {
    return this.cache?.entries.get(key);
  }

  /** By the venue's clock, since a terminal's stands still between its inputs. */
  fresh(key: string): Entry | undefined {
    const entry = this.stored(key);
    return entry && isFresh(entry, this.#venue.ends.clock.now) ? entry : undefined;
  }

  start(catalogue: SimCatalogue, vouchedAt: number): void {
    this.tell({ type: 'start', entries: [] });
    this.#take(catalogue, vouchedAt);
  }

  wake(): void {
    this.#isLocked = false;
    this.#station.thaw();
    this.#tellMachine({ type: 'check' });
  }

  lock(): void {
    this.#isLocked = true;
    this.#lockings++;
    this.#station.freeze();
  }

  tell(input: Input): void {
    if (input.type === 'packet' && input.packet.copy) return this.#inspect(input.packet);
    this.#station.tell(input);
    if (input.type === 'link') this.#tellMachine(input);
  }

  perform(effect: Effect): void {
    if (effect.type === 'fetch') this.#fetchForTerminal(effect);
    else if ('request' in effect) this.worker.hear(effect);
  }

  download(key: string, isHeld: boolean, done: (copy?: Copy) => void): () => void {
    const { uplink, ends } = this.#venue;
    const answer = (copy?: Copy): void => {
      // Bytes that the catalogue does not list send the product for a newer one.
      if (copy && !this.#isCurrent(copy)) this.#take(uplink.catalogue, ends.clock.now);
      this.#noteUplink(copy !== undefined);
      done(copy);
    };
    return uplink.download(this.#node, key, isHeld, this.unlessLocked(answer));
  }

  unlessLocked<T = void>(act: (value: T) => void): (value: T) => void {
    const lockings = this.#lockings;
    return (value) => void (lockings === this.#lockings && !this.#isLocked && act(value));
  }

  #isCurrent({ key, version }: Pick<Copy, 'key' | 'version'>): boolean {
    return this.#release?.catalogue.index.get(key)?.version === version;
  }

  /** A terminal never sees a copy of another version. */
  #inspect(arrived: Packet): void {
    const packet = this.#isCurrent(arrived.copy as Copy) ? arrived : asMiss(arrived);
    if (packet) this.#station.tell({ type: 'packet', packet });
  }

  #fetchForTerminal({ key, isAsGateway }: Extract<Effect, { type: 'fetch' }>): void {
    const { ends, origin } = this.#venue;
    const done = (copy?: Copy): void => this.tell({ type: 'fetched', key, copy });
    const relayedBytes = isAsGateway ? origin.sizeOf(key) : 0;
    if (relayedBytes > this.#relayBytes) return ends.clock.after(0, done);
    this.#relayBytes -= relayedBytes;
    this.download(key, false, done);
  }

  #noteUplink(up: boolean): void {
    if (up) this.latencyMs = this.#venue.ends.settings.originMs;
    this.#tellMachine({ type: 'uplink', up });
  }

  #take(catalogue: SimCatalogue, vouchedAt: number): void {
    const release = takeRelease(this.#release, catalogue, vouchedAt, this.#venue.ends.clock.now);
    if (!release) return;
    this.#release = release;
    this.#tellMachine({ type: 'release', release, copies: this.cache?.entries.values() ?? [] });
  }

  #tellMachine(input: CatalogueInput): void {
    const { ends, uplink } = this.#venue;
    const machine = this.#machine;
    const { wakeAt } = machine;
    const effects = machine.handle(ends.clock.now, input);
    if (machine.wakeAt !== wakeAt)
      ends.clock.at(
        machine.wakeAt,
        this.unlessLocked(() => this.#tellMachine({ type: 'wake' })),
      );
    for (const effect of effects) {
      if (effect.type === 'announce') this.#announce(effect.neighbour, effect.number);
      else if (effect.type === 'ask') this.#ask(effect.neighbour);
      else if (effect.type === 'ask-origin')
        uplink.ask(this.unlessLocked((up) => this.#checked(up)));
      else if (effect.type === 'newer') this.#showCatalogue();
      else if (effect.type !== 'cancel') this.#station.tell(effect);
    }
  }

  #showCatalogue(): void {
    if (this.#release) this.tell({ type: 'catalogue', catalogue: this.#release.catalogue.index });
  }

  #checked(up: boolean): void {
    if (up) this.#take(this.#venue.uplink.catalogue, this.#venue.ends.clock.now);
    this.#noteUplink(up);
  }

  #announce(to: TerminalId, number: number): void {
    this.#afterTrips(1, to, (other) => {
      if (other) other.#tellMachine({ type: 'announced', neighbour: this.id, number });
    });
  }

  /** A sketch goes there, and a delta comes back. */
  #ask(neighbour: TerminalId): void {
    this.#afterTrips(2, neighbour, (other) => {
      const release = other && other.#release;
      if (release) this.#take(release.catalogue, release.vouchedAt);
      this.#tellMachine({ type: 'answered', neighbour, isWorthRetrying: true });
    });
  }

  /** `act` gets the neighbour, if the two are still linked by then. */
  #afterTrips(trips: number, id: TerminalId, act: (other: Phone | undefined) => void): void {
    const { clock, settings } = this.#venue.ends;
    clock.after(trips * settings.latencyMs, () =>
      act(this.neighbours.find((each) => each.id === id)),
    );
  }
}
