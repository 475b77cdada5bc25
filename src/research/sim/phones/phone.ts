import { CatalogueMachine, type CatalogueInput } from '../../../core/catalogue/machine.ts';
import { takeRelease, type Release } from '../../../core/catalogue/release.ts';
import { isFresh, type Copy, type Entry } from '../../../core/document.ts';
import { RELAY_BYTES_A_DAY } from '../../../core/fetch/defaults.ts';
import type { PollMs } from '../../../core/catalogue/uplink.ts';
import type { Effect, Input } from '../../../core/terminal/boundary.ts';
import { asMiss, type Packet, type TerminalId } from '../../../core/terminal/packet.ts';
import type { CacheView } from '../../../core/terminal/scheme.ts';
import type { Terminal } from '../../../core/terminal/terminal.ts';
import type { Random } from '../chance.ts';
import type { Ends } from '../media/medium.ts';
import type { Overlay } from '../media/overlay.ts';
import type { Station } from '../station.ts';
import type { Origin } from '../workload/origin.ts';
import type { Bulletins } from './bulletins.ts';
import { RECORD_BYTES, type SimCatalogue, type VenueUplink } from './uplink.ts';
import { Worker, type WorkerHost } from './worker.ts';

/** The catalogue exchange's messages. A delta also has a record for each document that changed. */
const BYTES = { announce: 50, sketch: 1000, delta: 400 };
/** The product asks the next neighbour too if the first has sent nothing by then. */
const SLOW_MS = 250;
const SEED_POLL_MS: PollMs = { least: 1000, most: 30_000 };

/** What all phones share. */
export interface Venue {
  ends: Ends;
  origin: Origin;
  uplink: VenueUplink;
  overlay: Overlay;
  bulletins: Bulletins;
  phoneOf(node: number): Phone | undefined;
}

/** A simulated host for the product's terminal, catalogue machine and fetch plan: a tab or a seed. */
export class Phone implements WorkerHost {
  readonly id: string;
  readonly worker: Worker;
  /** The origin's, once it has answered. */
  latencyMs: number | undefined;
  linksMade = 0;
  #release: Release<SimCatalogue> | undefined;
  #relayBytes: number;
  /** Counts lockings, since what was under way at one comes to nothing. */
  #lockings = 0;
  #isLocked = true;
  #machine: CatalogueMachine;
  #station: Station;
  readonly #random: Random;
  readonly #node: number;
  readonly #newStation: () => Station;
  readonly #venue: Venue;
  readonly #isSeed: boolean;

  constructor(node: number, newStation: () => Station, venue: Venue, isSeed = false) {
    this.id = venue.ends.ids[node] as string;
    this.worker = new Worker(this, venue.ends, venue.origin);
    this.#random = venue.ends.streams('polls', node);
    this.#machine = new CatalogueMachine(this.#random, isSeed ? SEED_POLL_MS : undefined);
    this.#station = newStation();
    this.#relayBytes = isSeed ? Infinity : RELAY_BYTES_A_DAY;
    this.#node = node;
    this.#newStation = newStation;
    this.#venue = venue;
    this.#isSeed = isSeed;
  }

  /** Undefined once it has stopped. */
  get terminal(): Terminal | undefined {
    return this.#station.terminal;
  }

  get cache(): CacheView | undefined {
    return this.#station.terminal?.cache;
  }

  get neighbours(): Phone[] {
    const { overlay, phoneOf } = this.#venue;
    return overlay.neighbours(this.#node).flatMap((other) => phoneOf(other) ?? []);
  }

  get isRejoining(): boolean {
    return this.#venue.overlay.webRtc.isRejoining(this.#node);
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

  /** A new page starts, locked, with nothing but what the last one stored. */
  reload(): void {
    const entries = [...(this.cache?.entries.values() ?? [])];
    this.#station.stop();
    this.#station = this.#newStation();
    this.#machine = new CatalogueMachine(this.#random);
    this.worker.forget();
    this.tell({ type: 'start', entries });
    this.#review();
  }

  stop(): void {
    this.lock();
    this.#station.stop();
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
    if (input.type !== 'link') return;
    this.#tellMachine(input);
    if (!input.up) return;
    this.linksMade++;
    this.#venue.bulletins.linkUp(this.#node, this.#venue.ends.numberOf(input.neighbour));
  }

  perform(effect: Effect): void {
    if (effect.type === 'fetch') this.#fetchForTerminal(effect);
    else if ('request' in effect) this.worker.hear(effect);
  }

  download(key: string, isHeld: boolean, done: (copy?: Copy) => void): () => void {
    const { uplink } = this.#venue;
    const answer = (copy?: Copy): void => {
      // Bytes that the catalogue does not list send the product for a newer one.
      if (copy && !this.#isCurrent(copy)) this.#takeFromOrigin();
      this.#noteUplink(copy !== undefined);
      done(copy);
    };
    return uplink.download(this.#node, key, isHeld, this.unlessLocked(answer));
  }

  unlessLocked<T = void>(act: (value: T) => void): (value: T) => void {
    const lockings = this.#lockings;
    return (value) => void (lockings === this.#lockings && !this.#isLocked && act(value));
  }

  #isCurrent({ key, version }: { key: string; version?: string | undefined }): boolean {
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
    this.#review();
  }

  #takeFromOrigin(): void {
    const { ends, uplink } = this.#venue;
    const { catalogue } = uplink;
    if (catalogue !== this.#release?.catalogue) uplink.list(this.#node);
    this.#take(catalogue, ends.clock.now);
  }

  #review(): void {
    const release = this.#release as Release<SimCatalogue>;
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
    if (up) this.#takeFromOrigin();
    this.#noteUplink(up);
    if (up && this.#isSeed) this.#fetchMissing();
  }

  #fetchMissing(): void {
    for (const { key } of this.#release?.catalogue.index.documents ?? []) {
      if (this.stored(key)) continue;
      this.download(key, false, (copy) => copy && this.tell({ type: 'obtained', copy }));
    }
  }

  #announce(to: TerminalId, number: number): void {
    this.#send(to, BYTES.announce, (other) =>
      other.#tellMachine({ type: 'announced', neighbour: this.id, number }),
    );
  }

  /** A sketch goes there, and a delta comes back. */
  #ask(neighbour: TerminalId): void {
    let isOpen = true;
    this.#venue.ends.clock.after(
      SLOW_MS,
      this.unlessLocked(() => isOpen && this.#tellMachine({ type: 'slow', neighbour })),
    );
    this.#send(neighbour, BYTES.sketch, (other) => {
      const { catalogue, vouchedAt } = other.#release as Release<SimCatalogue>;
      const changed = catalogue.index.documents.filter((each) => !this.#isCurrent(each)).length;
      other.#send(this.id, BYTES.delta + changed * RECORD_BYTES.plain, () => {
        isOpen = false;
        this.#take(catalogue, vouchedAt);
        this.#tellMachine({ type: 'answered', neighbour, isWorthRetrying: true });
      });
    });
  }

  #send(to: TerminalId, bytes: number, arrive: (other: Phone) => void): void {
    const { ends, overlay, phoneOf } = this.#venue;
    const node = ends.numberOf(to);
    overlay.exchange(this.#node, node, 'catalogue', bytes, () => {
      const other = phoneOf(node);
      if (other) arrive(other);
    });
  }
}
