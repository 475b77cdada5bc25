import type { GenericSchema } from 'valibot';
import type { SiteIndex } from '../catalogue/site-index.ts';
import type { Copy, Entry } from '../document.ts';
import type { Address, CoreMessage, Message, Packet, Query, TerminalId, Want } from './packet.ts';

/** A configured caching scheme. One value serves any number of terminals. */
export interface Scheme {
  /** The shape of each of its own messages. Anything else from a peer is a fault. */
  messages: readonly GenericSchema<unknown, Message>[];
  eviction(): Eviction;
  start(node: Node): Behaviour;
}

/**
 * What one terminal does under a scheme. Only `search` is required. The optional hooks are grouped
 * below by subject, each beside the part of `Node` that goes with it.
 */
export interface Behaviour<M extends Message = Message>
  extends PacketHooks<M>, CacheHooks, NeighbourHooks, SiteHooks {
  /** Looks for a document that is not here. */
  search(search: Search<M>): void;
  /** What it knows of other terminals, for the lab to show. Reading it must change nothing. */
  tables?(): Tables;
}

/** All that a scheme can see and do. It sees one terminal, never the network. */
export interface Node<M extends Message = Message> extends Searching, SiteView {
  readonly id: TerminalId;
  readonly now: number;
  readonly hopLimit: number;
  readonly hopMs: number;
  readonly timeoutMs: number;
  readonly transport: TransportActions<M>;
  readonly routing: RoutingActions<M>;
  readonly cache: CacheActions;
  readonly scores: ScoreActions;
  random(): number;
  /** Returns a function that cancels the timer. */
  after(ms: number, run: () => void): () => void;
  trace(event: string, key: string): void;
}

/** Rows by a table's name. A column called `until` is a time on the terminal's clock. */
export type Tables = Record<string, Record<string, string | number | undefined>[]>;

// Searching, and answering the searches of others

/** One search under way. Requests for the same document share it. */
export interface Search<M extends Message = Message> {
  readonly query: Query;
  readonly done: boolean;
  /** False for a prefetch, until a request joins it. */
  readonly isAwaited: boolean;
  /**
   * Runs `next` after `ms`, or as soon as the terminal asked says no or cannot be reached. It
   * replaces the earlier wait. With no wait, such a refusal fails the search; one can come at once,
   * so wait first and then send.
   */
  wait(ms: number, next: (isRefused: boolean) => void): void;
  /** Takes the scheme's own packets that come back with this search's query. */
  listen(listener: (packet: Packet<M>) => void): void;
  /** A holder has answered, so the origin can be held back a little longer. */
  promise(): void;
  fail(): void;
}

export interface Found {
  copy: Copy;
  /** Whose cache or uplink it came from. */
  source: 'local' | 'peer' | 'gateway' | 'origin';
  from: TerminalId;
  hops: number;
  /** The scheme's word for how the holder was found. */
  via?: string | undefined;
}

interface Searching {
  /** Whether this terminal's cache, or its uplink, can satisfy a query. */
  canAnswer(query: Query): boolean;
  /** Replies along the packet's way back: with the document, or else with a `miss`. */
  answer(packet: Packet, query: Query, via?: string): void;
  /** Searches for a document that nobody here is waiting for. `done` may run at once. */
  prefetch(key: string, want?: Want, done?: (outcome: PrefetchOutcome) => void): void;
}

/** Known when the search has ended, and so has any fetch from the origin, which can outlast it. */
export interface PrefetchOutcome {
  isFound: boolean;
  /** A holder said that the document was coming. */
  wasPromised: boolean;
  /** How long this terminal's own fetch from the origin took, if it made one. */
  originMs?: number;
}

// Passing packets

/** `stop` keeps a packet from going further. */
export type Verdict = 'stop' | undefined;

interface PacketHooks<M extends Message> {
  /** A flood, heard for the first time, or a packet for this terminal. */
  receive?(packet: Packet<M | CoreMessage>): Verdict;
  /** A packet for another terminal is about to be forwarded. */
  forward?(packet: Packet<M | CoreMessage>): Verdict;
  /** A packet, as it was before this terminal sent it, did not reach `neighbour`. */
  undelivered?(packet: Packet<M | CoreMessage>, neighbour: TerminalId): Verdict;
  /** Set if it never uses `Node.routing`. Routing's packets are then dropped, and cost nothing. */
  needsNoRoutes?: boolean;
}

/** Sending where the scheme chooses the way. */
export interface TransportActions<M extends Message = Message> {
  /** False on a radio, where `link` is never called and one broadcast reaches all in range. */
  readonly hasLinks: boolean;
  /** To every terminal within `hops`, or within the hop limit. */
  flood(message: M, hops?: number): void;
  /** Along the given terminals; the last is the destination. */
  sendAlong(route: readonly TerminalId[], message: M | CoreMessage, copy?: Copy): void;
  /** Hands a packet that arrived here to a neighbour, as its destination. Its way back is kept. */
  pass(packet: Packet, neighbour: TerminalId): void;
}

/** Sending where the route table chooses the way. A missing route is discovered first. */
export interface RoutingActions<M extends Message = Message> {
  send(to: Address, message: M | CoreMessage, copy?: Copy): void;
  /** Sends a packet that arrived here to a new destination. Its way back is kept. */
  divert(packet: Packet, to: Address, message: M | CoreMessage): void;
  /** The length of a live route, if there is one. */
  hopsTo(address: Address): number | undefined;
  /** Looks for a route. With a query, a terminal that holds its document may answer instead. */
  discover(target: Address, done: (found: RouteFound | undefined) => void, query?: Query): void;
}

export interface RouteFound {
  /** The target, or a terminal that holds the document asked for. */
  address: Address;
  holds: boolean;
}

// Keeping documents

export type DropReason = 'evicted' | 'invalid' | 'discarded';

interface CacheHooks {
  /** Whether to keep what a search found. The default is yes. */
  admit?(found: Found): boolean;
  /** This terminal's user asked for a document, here or not. */
  requested?(key: string): void;
  kept?(entry: Entry): void;
  dropped?(entry: Entry, reason: DropReason): void;
  /** The origin vouched again for a stored document, which may have expired meanwhile. */
  renewed?(entry: Entry): void;
  /** The TTL that a gateway gives a copy from the origin. It can only shorten the origin's. */
  ttlMs?(copy: Copy): number;
  /** How many neighbours hold the document, for eviction policies that ask. */
  copiesNearby?(key: string): number;
  /** Values the stored documents for one eviction, under the policy `own`. */
  worth?(): (entry: Entry) => number;
  /** Whether an expired document is valued like any other. By default it is the first to go. */
  valuesExpired?: boolean;
}

export interface CacheView {
  readonly entries: ReadonlyMap<string, Entry>;
  readonly freeBytes: number;
  readonly budgetBytes: number;
  fresh(key: string): Entry | undefined;
  /** What keeping `size` more bytes would evict. */
  victims(size: number): Entry[];
}

export interface CacheActions extends CacheView {
  /** Stores a copy that came from `distance` hops away, evicting if need be. */
  keep(copy: Copy, distance: number): boolean;
  /** Removes a document, unless it is pinned. */
  discard(key: string): void;
  /** Records that another copy of a stored document is `distance` hops away. */
  setDistance(key: string, distance: number): void;
}

export interface EvictionView {
  now: number;
  entries: ReadonlyMap<string, Entry>;
  copiesNearby(entry: Entry): number;
  ownWorth?(): ((entry: Entry) => number) | undefined;
}

export interface Eviction {
  /** The least worth goes first. Ties go by least recent use. See also `valuesExpired`. */
  worth(view: EvictionView): (entry: Entry) => number;
  /** Called before the entry's own `usedAt` and `uses` change. */
  used?(entry: Entry, now: number): void;
}

// Judging neighbours

interface NeighbourHooks {
  link?(neighbour: TerminalId, up: boolean): void;
  /** A neighbour has delivered for the first time, become a suspect, or stopped being one. */
  scoresChanged?(): void;
}

export interface ScoreActions {
  /** How often a neighbour has failed to deliver lately: 0 for never. See `neighbour-scores.ts`. */
  strikesOf(neighbour: TerminalId): number;
  hasDelivered(neighbour: TerminalId): boolean;
  /** The neighbour has promised a document. It gets the strikes if nothing comes in `ms`. */
  expect(neighbour: TerminalId, key: string, ms: number, strikes: number): void;
}

// Following the site and the uplink

interface SiteHooks {
  catalogueChanged?(): void;
  /** `hasUplink`, `isMetered` or `gateway` may have changed. */
  uplinkChanged?(): void;
}

interface SiteView {
  readonly catalogue: SiteIndex | undefined;
  /** The gateway address that this terminal answers for, while it fetches for others. */
  readonly gateway: Address | undefined;
  /** Whether the origin answers it. It may still be unwilling to act as a gateway. */
  readonly hasUplink: boolean;
  /** Whether that uplink costs its owner money. */
  readonly isMetered: boolean;
  readonly prefetchLog: PrefetchLog | undefined;
  /** What this terminal's user has lately asked for in vain. */
  missed(): readonly string[];
  /** The address of the gateways that can fetch a document. */
  gatewayFor(key: string): Address;
}

/** What was fetched unasked lately, where that outlives a terminal. */
export interface PrefetchLog {
  recent(): { ageMs: number; bytes: number }[];
  add(bytes: number): void;
  /** Takes back part of what was added `ageMs` ago. */
  refund(bytes: number, ageMs: number): void;
}
