import type { Found, TerminalConfig } from './boundary.ts';
import { Cache } from './cache.ts';
import { copyOf, type Copy, type Entry } from '../document.ts';
import { OriginFetches } from './origin-fetches.ts';
import {
  GATEWAY,
  WANT,
  type Address,
  type CoreMessage,
  type Packet,
  type Query,
  type TerminalId,
  type Want,
} from './packet.ts';
import type { Router, RouterParts } from './router.ts';
import { Routing } from './routing.ts';
import type { Behaviour, Node, PrefetchOutcome } from './scheme.ts';
import { Searches } from './searches.ts';
import type { SiteIndex } from '../catalogue/site-index.ts';
import { NeighbourScores, STRIKES } from './neighbour-scores.ts';
import { Transport } from './transport.ts';
import { Turn } from './turn.ts';

/** The state of one terminal, and the actions on it. Its scheme sees it as a `Node`. */
export class TerminalNode implements Node {
  readonly id: TerminalId;
  readonly hopLimit: number;
  readonly hopMs: number;
  readonly timeoutMs: number;
  readonly random: () => number;
  readonly gatewayFor: (key: string) => Address;
  readonly prefetchLog: TerminalConfig['prefetchLog'];
  readonly missed: () => readonly string[];
  readonly #isPinned: TerminalConfig['isPinned'];
  readonly turn = new Turn();
  readonly scores = new NeighbourScores(this.turn, () => this.behaviour.scoresChanged?.());
  readonly cache: Cache;
  readonly transport: Transport;
  readonly routing: Router;
  readonly searches: Searches;
  readonly origin: OriginFetches;
  catalogue: SiteIndex | undefined;
  hasUplink = false;
  isMetered = false;
  /** Until the scheme starts, every search fails. */
  behaviour: Behaviour = { search: (search) => search.fail() };

  constructor(config: TerminalConfig) {
    const { turn } = this;
    this.id = config.id;
    this.hopLimit = config.hopLimit;
    this.hopMs = config.hopMs;
    this.timeoutMs = config.timeoutMs;
    this.random = config.random;
    this.gatewayFor = config.gatewayFor ?? ((): Address => GATEWAY);
    this.prefetchLog = config.prefetchLog;
    this.missed = config.missed ?? ((): string[] => []);
    this.#isPinned = config.isPinned;
    this.cache = new Cache(turn, config.budgetBytes, config.scheme.eviction(), {
      isPinned: config.isPinned,
      kept: (entry) => this.behaviour.kept?.(entry),
      dropped: (entry, reason) => this.behaviour.dropped?.(entry, reason),
      copiesNearby: (entry) => this.behaviour.copiesNearby?.(entry.key) ?? Number(entry.borrowed),
      ownWorth: () => this.behaviour.worth?.(),
      valuesExpired: () => this.behaviour.valuesExpired === true,
    });
    this.transport = new Transport(turn, config, (query, neighbour) => {
      const search = this.searches.of(query);
      if (!search) return;
      const blame = this.scores.ask(neighbour, query.key);
      search.askedThrough = neighbour;
      // An honest gateway's origin may hang.
      search.onBrokenPromise =
        query.want === WANT.copyOrFetch ? undefined : () => blame(STRIKES.forItself);
    });
    const owner: RouterParts['owner'] = {
      holds: ({ key, want }) => this.cache.satisfying(key, want) !== undefined,
      refused: (query) => this.searches.of(query)?.refused(),
    };
    const parts = { turn, config, transport: this.transport, owner };
    this.routing = config.router?.(parts) ?? new Routing(parts);
    this.searches = new Searches(turn, config.timeoutMs);
    this.origin = new OriginFetches(turn, config.timeoutMs);
  }

  get now(): number {
    return this.turn.now;
  }

  get gateway(): Address | undefined {
    return this.transport.gateway;
  }

  after(ms: number, run: () => void): () => void {
    return this.turn.after(ms, run);
  }

  trace(event: string, key: string): void {
    this.turn.emit({ type: 'trace', event, key });
  }

  canAnswer({ key, want }: Query): boolean {
    return this.cache.satisfying(key, want) !== undefined || this.#canFetch(key, want);
  }

  answer(packet: Packet, query: Query, via?: string): void {
    const sender = packet.path.at(-1);
    const reply = (copy: Copy | undefined, fetched: boolean): void => {
      // A diverted request can come back to its own source, which has nobody to tell.
      if (sender === undefined) return this.searches.of(query)?.refused();
      const message: CoreMessage = copy
        ? { kind: 'reply', query, fetched, via }
        : { kind: 'miss', query };
      this.routing.sendBack(packet, message, copy);
    };
    const entry = this.cache.satisfying(query.key, query.want);
    if (entry) reply(this.serve(entry), false);
    else if (!this.#canFetch(query.key, query.want)) reply(undefined, false);
    else this.origin.fetch(query.key, (copy) => reply(copy, true), sender);
  }

  prefetch(
    key: string,
    want: Want = WANT.copyOrFetch,
    done?: (end: PrefetchOutcome) => void,
  ): void {
    const outcome: PrefetchOutcome = { isFound: false, wasPromised: false };
    if (this.cache.fresh(key) || this.searches.get(key, want)) return done?.(outcome);
    this.trace('prefetch', key);
    this.seek(key, want, undefined);
    const search = this.searches.get(key, want);
    if (!search) return done?.(outcome);
    const startedAt = this.now;
    const end = (isFound: boolean): void => {
      outcome.isFound ||= isFound;
      if (search.done && !isFetching) done?.({ ...outcome, wasPromised: search.promised });
    };
    let isFetching = this.origin.watch(key, (copy) => {
      isFetching = false;
      outcome.originMs = this.now - startedAt;
      end(copy !== undefined);
    });
    search.onDone = end;
  }

  serve(entry: Entry): Copy {
    this.cache.use(entry);
    return copyOf(entry, this.now);
  }

  /** Starts a search, or joins the one under way. */
  seek(key: string, want: Want, request: number | undefined): void {
    const joined = this.searches.get(key, want);
    const search = joined ?? this.searches.open({ id: this.transport.randomId(), key, want });
    if (request !== undefined) {
      search?.requests.push(request);
      if (!search) this.turn.emit({ type: 'respond', request, found: undefined });
      else if (search.promised) this.turn.emit({ type: 'promise', request });
    }
    if (joined || !search) return;
    const isOwnNeed = want === WANT.copyOrFetch && this.#mayFetchEssential(key);
    if (!isOwnNeed && !this.#canFetch(key, want)) return this.behaviour.search(search);
    const isBackground = request === undefined;
    const done = (copy: Copy | undefined): void => {
      if (copy) search.end({ copy, source: 'origin', from: this.id, hops: 0 });
      // Another gateway would take it for a person's request, and fetch it at full speed.
      else if (search.requests.length === 0) search.fail();
      else if (!search.done) this.behaviour.search(search);
    };
    this.origin.fetch(key, done, undefined, { isAsGateway: !isOwnNeed, isBackground });
  }

  /** Offers the scheme a copy that this terminal asked for. */
  admit(found: Found): boolean {
    if (this.behaviour.admit?.(found) === false && !this.#isPinned?.(found.copy.key)) return false;
    return this.cache.keep(found.copy, found.hops, found.source === 'peer' && found.hops === 1);
  }

  /** The visitor needs these too, so it takes only an uplink, and no willingness to relay. */
  #mayFetchEssential(key: string): boolean {
    return this.hasUplink && !this.isMetered && this.catalogue?.essentials.has(key) === true;
  }

  #canFetch(key: string, want: Want): boolean {
    return (
      want === WANT.copyOrFetch &&
      this.gateway !== undefined &&
      this.gateway === this.gatewayFor(key)
    );
  }
}
