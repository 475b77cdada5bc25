import type { Effect, Found, Input } from '../../../core/terminal/boundary.ts';
import type { Scheme } from '../../../core/terminal/scheme.ts';
import type { Terminal } from '../../../core/terminal/terminal.ts';
import { exponential, type Random } from '../chance.ts';
import type { Ends } from '../media/medium.ts';
import type { Overlay } from '../media/overlay.ts';
import type { Host } from '../media/simulated-webrtc.ts';
import { terminalConfig, type Population } from '../population.ts';
import { finite, MISBEHAVIOURS } from '../settings.ts';
import { performer, Station } from '../station.ts';
import type { Origin } from '../workload/origin.ts';
import { zipfRanks } from '../workload/popularity.ts';
import { outcomeOf } from '../workload/requests.ts';
import { browserOf, type Visit } from './attendance.ts';
import { Bulletins } from './bulletins.ts';
import { Phone, type Venue } from './phone.ts';
import { manifestOf, precache } from './precache.ts';
import { prefetchLog } from './prefetch-log.ts';
import { Rogue, type Misbehaviour } from './rogue.ts';
import { VenueUplink, type SimCatalogue } from './uplink.ts';

/** A phone that joins under many ids has the links of this many. */
const SYBIL_IDS = 5;
/** The product's defaults for a seed. */
const SEED_DEGREE = { links: 8, maxLinks: 500 };

/** A visitor who is at the venue. */
interface Visitor {
  /** When the look that is under way will end, by a lock or by leaving. */
  looksUntil: number;
  leavesAt: number;
  /** Ends each request that is under way. */
  open: Set<() => void>;
}

/** A seed fetches the site by itself, so its scheme prefetches nothing. */
export interface Schemes {
  phone: Scheme;
  seed: Scheme;
}

/** People at a venue. They arrive, read, lock their phones and leave, whatever the scheme does. */
export class Crowd implements Population {
  readonly #phones: (Phone | undefined)[];
  readonly #visitors = new Map<number, Visitor>();
  readonly #seeds: number[];
  /** Empty unless phones precache in place of sharing. */
  readonly #manifest: string[];
  readonly #misbehaviours: (Misbehaviour | undefined)[];
  readonly #rogues = new Map<number, Rogue>();
  readonly #venue: Venue;
  /** Where there are gateways, nobody else has an uplink. */
  readonly #visitorsVenue: Venue;
  readonly #overlay: Overlay;
  readonly #schemes: Schemes;
  readonly #rank: (uniform: number) => number;
  readonly #perform: (node: number, effect: Effect) => void;
  /** What someone has who opened the site before the event, and not since. */
  readonly #firstCatalogue: SimCatalogue;

  constructor(ends: Ends, overlay: Overlay, origin: Origin, schemes: Schemes, visits: Visit[]) {
    const { clock, settings } = ends;
    const uplink = new VenueUplink(ends, origin, overlay.wifi);
    const bulletins = new Bulletins(ends, overlay);
    this.#phones = ends.ids.map(() => undefined);
    this.#seeds = Array.from({ length: settings.seedPeers }, (_, at) => visits.length + at);
    this.#manifest = manifestOf(settings, origin);
    this.#venue = {
      ends,
      origin,
      uplink,
      overlay,
      bulletins,
      phoneOf: (node) => this.#phones[node],
    };
    this.#visitorsVenue =
      settings.gateways > 0
        ? { ...this.#venue, uplink: new VenueUplink(ends, origin, overlay.wifi, true) }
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
    this.#schemes = schemes;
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
      clock.at(from, () => this.#arrive(node, until));
      clock.at(until, () => this.#leave(node));
    }
    for (let node = visits.length; node < ends.ids.length; node++) {
      clock.at(0, () => {
        const isSeed = this.#seeds.includes(node);
        this.#switchOn(node, this.#venue, isSeed).wake();
        overlay.webRtc.arrive(node, isSeed ? SEED_DEGREE : {});
      });
    }
    const { server } = overlay.webRtc;
    if (settings.precache !== 'none') server.stop();
    if (settings.signalingFails) clock.at(uplink.failsAt, () => server.stop());
    const gapMs = 1000 * finite(settings.announceInterval);
    const isStaff = (node: number): boolean =>
      (visits[node] as Visit).from < uplink.failsAt && !this.#misbehaviours[node];
    clock.at(uplink.failsAt + gapMs, () =>
      this.#announce(isStaff, gapMs, ends.streams('announcements')),
    );
  }

  terminalOf(node: number): Terminal | undefined {
    return this.#phones[node]?.terminal;
  }

  tell(node: number, input: Input): void {
    (this.#phones[node] ?? this.#rogues.get(node))?.tell(input);
  }

  dismiss(): number {
    const present = this.#phones.filter((phone) => phone !== undefined);
    for (const phone of present) phone.stop();
    return present.length;
  }

  #arrive(node: number, leavesAt: number): void {
    const { streams, observer } = this.#venue.ends;
    const misbehaviour = this.#misbehaviours[node];
    this.#visitors.set(node, { looksUntil: 0, leavesAt, open: new Set() });
    observer.looked(node, 'arrived');
    if (misbehaviour && misbehaviour !== 'drip')
      this.#rogues.set(node, new Rogue(node, misbehaviour, this.#venue, this.#overlay));
    else this.#switchOn(node, this.#visitorsVenue).wake();
    this.#overlay.webRtc.arrive(node, this.#hostOf(node));
    this.#look(node, streams('churn', node), streams('discards', node));
    this.#read(node, streams('requests', node));
  }

  #hostOf(node: number): Host {
    const { settings, streams } = this.#venue.ends;
    // Where range decides who links, nobody locks, and a dormant connection would have no use.
    if (settings.precache !== 'none' || settings.linkByRange) return {};
    const ids = this.#misbehaviours[node] === 'sybil' ? SYBIL_IDS : 1;
    const browser = browserOf(settings, streams, node);
    const [links, maxLinks] = [ids * settings.links, ids * settings.maxLinks];
    return { ...browser, links, maxLinks, seeds: this.#seeds };
  }

  #switchOn(node: number, venue: Venue, isSeed = false): Phone {
    const { ends, origin, uplink } = venue;
    const { clock } = ends;
    const hasNoLimit = isSeed || this.#manifest.length > 0;
    const config = {
      ...terminalConfig(
        ends,
        node,
        this.#schemes[isSeed ? 'seed' : 'phone'],
        hasNoLimit ? Number.MAX_SAFE_INTEGER : origin.storeBytes,
      ),
      ...(isSeed ? { isPinned: () => true } : { prefetchLog: prefetchLog(clock) }),
    };
    const perform = (effect: Effect): void => this.#perform(node, effect);
    const phone = new Phone(node, () => new Station(config, clock, perform), venue, isSeed);
    this.#phones[node] = phone;
    if (clock.now < uplink.failsAt) phone.start(uplink.catalogue, clock.now);
    else phone.start(this.#firstCatalogue, 0);
    // A seed has been started before the doors open.
    for (const { key } of isSeed ? this.#firstCatalogue.index.documents : []) {
      phone.tell({ type: 'obtained', copy: { ...origin.copy(key, 0), unchangedMs: undefined } });
    }
    return phone;
  }

  #leave(node: number): void {
    this.#endRequests(node);
    this.#venue.ends.observer.looked(node, 'left');
    this.#phones[node]?.stop();
    this.#rogues.get(node)?.leave();
    this.#rogues.delete(node);
    this.#visitors.delete(node);
    this.#phones[node] = undefined;
    this.#overlay.webRtc.vanish(node);
  }

  /** A look has begun. This plans the lock that ends it, and the next look. */
  #look(node: number, random: Random, discards: Random): void {
    const { clock, settings, observer } = this.#venue.ends;
    const { webRtc } = this.#overlay;
    const visitor = this.#visitors.get(node) as Visitor;
    const phone = this.#phones[node];
    const locksAt = clock.now + 1000 * exponential(finite(settings.online), random);
    const unlocksAt = locksAt + 1000 * exponential(settings.offline, random);
    visitor.looksUntil = Math.min(locksAt, visitor.leavesAt);
    if (phone) precache(phone, this.#manifest);
    if (locksAt >= visitor.leavesAt) return;
    clock.at(locksAt, () => {
      this.#endRequests(node);
      observer.looked(node, 'locked');
      phone?.lock();
      webRtc.lock(node);
    });
    if (unlocksAt >= visitor.leavesAt) return;
    clock.at(unlocksAt, () => {
      const isDiscarded = discards() < settings.discardShare;
      observer.looked(node, isDiscarded ? 'reloaded' : 'unlocked');
      if (isDiscarded) {
        webRtc.reload(node);
        phone?.reload();
      }
      phone?.wake();
      webRtc.unlock(node);
      this.#look(node, random, discards);
    });
  }

  #endRequests(node: number): void {
    for (const fail of this.#visitors.get(node)?.open ?? []) fail();
  }

  /**
   * Failing takes longer than succeeding, so to leave out what a lock interrupts would flatter every
   * scheme. Requests near the end of a look are left out instead, and the interrupted have failed.
   */
  #read(node: number, random: Random): void {
    const { ends, origin } = this.#venue;
    const { clock, settings, observer } = ends;
    const key = origin.keyOf(this.#rank(random()));
    clock.after(1000 * exponential(settings.interval, random), () => {
      const [phone, visitor] = [this.#phones[node], this.#visitors.get(node)];
      if (!phone || !visitor) return;
      this.#read(node, random);
      if (!this.#overlay.isOnline(node)) return;
      const isHonest = !this.#misbehaviours[node];
      if (isHonest) observer.requested(node, key);
      if (!isHonest || visitor.looksUntil - clock.now < 1000 * settings.timeout)
        return phone.worker.fetch(key, () => undefined);
      const asked = { node, key, startedAt: clock.now };
      const wasUnlinked = !this.#overlay.webRtc.isLinked(node);
      const end = (found?: Found): void => {
        visitor.open.delete(end);
        observer.answered({ ...outcomeOf(asked, found, ends, origin), wasUnlinked });
      };
      visitor.open.add(end);
      phone.worker.fetch(key, end);
    });
  }

  /** The staff phone is any that is being looked at, and is no better linked than the rest. */
  #announce(isStaff: (node: number) => boolean, gapMs: number, random: Random): void {
    const { ends, bulletins } = this.#venue;
    const staff = [...this.#visitors.keys()].filter(
      (node) => isStaff(node) && this.#overlay.isOnline(node),
    );
    const author = staff[Math.floor(random() * staff.length)];
    if (author !== undefined) bulletins.post(author);
    ends.clock.after(gapMs, () => this.#announce(isStaff, gapMs, random));
  }
}
