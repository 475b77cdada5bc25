import type { Effect, Input } from '../../../core/terminal/boundary.ts';
import type { Scheme } from '../../../core/terminal/scheme.ts';
import type { Terminal } from '../../../core/terminal/terminal.ts';
import { exponential, type Random } from '../chance.ts';
import type { Ends } from '../media/medium.ts';
import type { Overlay } from '../media/overlay.ts';
import { terminalConfig, type Population } from '../population.ts';
import { finite, MISBEHAVIOURS } from '../settings.ts';
import { performer, Station } from '../station.ts';
import type { Origin } from '../workload/origin.ts';
import { zipfRanks } from '../workload/popularity.ts';
import { outcomeOf } from '../workload/requests.ts';
import type { Visit } from './attendance.ts';
import { Phone, type Venue } from './phone.ts';
import { Rogue, type Misbehaviour } from './rogue.ts';
import { VenueUplink, type SimCatalogue } from './uplink.ts';

/** A phone that joins under many ids has the links of this many. */
const SYBIL_IDS = 5;

/** People at a venue. They arrive, read, lock their phones and leave, whatever the scheme does. */
export class Crowd implements Population {
  readonly #phones: (Phone | undefined)[];
  readonly #stations: (Station | undefined)[];
  readonly #misbehaviours: (Misbehaviour | undefined)[];
  readonly #rogues = new Map<number, Rogue>();
  readonly #venue: Venue;
  /** Where there are gateways, nobody else has an uplink. */
  readonly #visitorsVenue: Venue;
  readonly #overlay: Overlay;
  readonly #scheme: Scheme;
  readonly #rank: (uniform: number) => number;
  readonly #perform: (node: number, effect: Effect) => void;
  /** What someone has who opened the site before the event, and not since. */
  readonly #firstCatalogue: SimCatalogue;

  constructor(ends: Ends, overlay: Overlay, origin: Origin, scheme: Scheme, visits: Visit[]) {
    const { clock, settings } = ends;
    const uplink = new VenueUplink(ends, origin);
    const neighboursOf = (node: number): Phone[] =>
      overlay.neighbours(node).flatMap((other) => this.#phones[other] ?? []);
    this.#phones = ends.ids.map(() => undefined);
    this.#stations = ends.ids.map(() => undefined);
    this.#venue = { ends, origin, uplink, neighboursOf };
    this.#visitorsVenue =
      settings.gateways > 0
        ? { ...this.#venue, uplink: new VenueUplink(ends, origin, true) }
        : this.#venue;
    const random = ends.streams('vices');
    this.#misbehaviours = visits.map(() => {
      const [isBad, misbehaviour] = [
        random() < settings.badShare,
        MISBEHAVIOURS[Math.floor(random() * MISBEHAVIOURS.length)],
      ];
      return isBad ? (settings.badKind === 'mixed' ? misbehaviour : settings.badKind) : undefined;
    });
    this.#overlay = overlay;
    this.#scheme = scheme;
    this.#rank = zipfRanks(settings.documents, settings.zipf);
    const perform = performer(ends, overlay, (node, effect) => this.#phones[node]?.perform(effect));
    this.#perform = (node, effect) => {
      // A terminal hears of a document when its first block is whole, which a drip never is.
      const isDrip =
        this.#misbehaviours[node] === 'drip' && effect.type === 'send' && effect.packet.copy;
      if (!isDrip) perform(node, effect);
    };
    this.#firstCatalogue = uplink.catalogue;
    for (const [node, { from, until }] of visits.entries()) {
      clock.at(from, () => this.#arrive(node));
      clock.at(until, () => this.#leave(node));
    }
    for (let node = visits.length; node < ends.ids.length; node++) {
      clock.at(0, () => {
        this.#switchOn(node, this.#venue).wake();
        overlay.webRtc.arrive(node);
      });
    }
  }

  terminalOf(node: number): Terminal | undefined {
    return this.#stations[node]?.terminal;
  }

  tell(node: number, input: Input): void {
    (this.#phones[node] ?? this.#rogues.get(node))?.tell(input);
  }

  dismiss(): number {
    const present = this.#stations.filter((station) => station !== undefined);
    for (const station of present) station.stop();
    return present.length;
  }

  #arrive(node: number): void {
    const { streams } = this.#venue.ends;
    const misbehaviour = this.#misbehaviours[node];
    if (misbehaviour && misbehaviour !== 'drip')
      this.#rogues.set(node, new Rogue(node, misbehaviour, this.#venue, this.#overlay));
    else this.#switchOn(node, this.#visitorsVenue);
    this.#toggle(node, streams('churn', node));
    this.#read(node, streams('requests', node));
  }

  #switchOn(node: number, venue: Venue): Phone {
    const { ends, origin, uplink } = venue;
    const { clock } = ends;
    const config = terminalConfig(ends, node, this.#scheme, origin.storeBytes);
    const station = new Station(config, clock, (effect) => this.#perform(node, effect));
    const phone = new Phone(node, station, venue);
    this.#stations[node] = station;
    this.#phones[node] = phone;
    if (clock.now < uplink.failsAt) phone.start(uplink.catalogue, clock.now);
    else phone.start(this.#firstCatalogue, 0);
    return phone;
  }

  #leave(node: number): void {
    this.#phones[node]?.lock();
    this.#rogues.get(node)?.leave();
    this.#rogues.delete(node);
    this.#stations[node]?.stop();
    this.#phones[node] = this.#stations[node] = undefined;
    this.#overlay.webRtc.vanish(node);
  }

  /** Unlocks the phone or locks it, and plans the next change. */
  #toggle(node: number, random: Random): void {
    const { clock, settings } = this.#venue.ends;
    const { webRtc } = this.#overlay;
    const phone = this.#phones[node];
    if (!phone && !this.#rogues.has(node)) return;
    const isLocking = webRtc.isOnline(node);
    if (isLocking) {
      phone?.lock();
      webRtc.vanish(node);
    } else {
      phone?.wake();
      webRtc.arrive(node, this.#misbehaviours[node] === 'sybil' ? SYBIL_IDS : 1);
    }
    const mean = isLocking ? settings.offline : finite(settings.online);
    clock.after(1000 * exponential(mean, random), () => this.#toggle(node, random));
  }

  #read(node: number, random: Random): void {
    const { ends, origin } = this.#venue;
    const key = origin.keyOf(this.#rank(random()));
    ends.clock.after(1000 * exponential(ends.settings.interval, random), () => {
      const phone = this.#phones[node];
      if (!phone) return;
      this.#read(node, random);
      if (!this.#overlay.isOnline(node)) return;
      if (this.#misbehaviours[node]) return phone.worker.fetch(key, () => undefined);
      const asked = { node, key, startedAt: ends.clock.now };
      const wasUnlinked = phone.neighbours.length === 0;
      ends.observer.requested(node, key);
      phone.worker.fetch(key, (found) => {
        ends.observer.answered({ ...outcomeOf(asked, found, ends, origin), wasUnlinked });
      });
    });
  }
}
