import type { GenericSchema } from 'valibot';
import type { Found, PrefetchLog } from './boundary.ts';
import type { Copy, Entry } from '../document.ts';
import type { Address, CoreMessage, Message, Packet, Query, TerminalId, Want } from './packet.ts';
import type { SiteIndex } from '../catalogue/site-index.ts';

/** A configured caching scheme. One value serves any number of terminals. */
export interface Scheme {
  /** The shape of each of its own messages. Anything else from a peer is a fault. */
  messages: readonly GenericSchema<unknown, Message>[];
  eviction(): Eviction;
  start(node: Node): Behaviour;
}

/** `stop` keeps a packet from going further. */
export type Verdict = 'stop' | undefined;

/** What one terminal does under a scheme: a search, and any of the other triggers. */
export interface Behaviour<M extends Message = Message> {
  /** Looks for a document that is not here. */
  search(search: Search<M>): void;
  /** A flood, heard for the first time, or a packet for this terminal. */
  receive?(packet: Packet<M | CoreMessage>): Verdict;
  /** A packet on its way to another terminal. */
  relay?(packet: Packet<M | CoreMessage>): Verdict;
  /** A packet, as it was before this terminal sent it, did not reach `neighbour`. */
  undelivered?(packet: Packet<M | CoreMessage>, neighbour: TerminalId): Verdict;
  /** Whether to keep what a search found. The default is yes. */
  admit?(found: Found): boolean;
  /** This terminal's user asked for a document, here or not. */
  requested?(key: string): void;
  kept?(entry: Entry): void;
  dropped?(entry: Entry, reason: DropReason): void;
  link?(neighbour: TerminalId, up: boolean): void;
  /** A neighbour has delivered for the first time, become a suspect, or stopped being one. */
  ranked?(): void;
  /** Set if it never uses the route table. Routing's packets are then dropped, and cost nothing. */
  needsNoRoutes?: boolean;
  /** `Node.catalogue` has changed. */
  catalogued?(): void;
  /** `Node.gateway` may have changed. */
  uplink?(): void;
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
  /** What it knows of other terminals, for the lab to show. Reading it must change nothing. */
  tables?(): Tables;
}

/** Rows by a table's name. A column called `until` is a time on the terminal's clock. */
export type Tables = Record<string, Record<string, string | number | undefined>[]>;

export type DropReason = 'evicted' | 'invalid' | 'discarded';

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

export interface CacheView {
  readonly entries: ReadonlyMap<string, Entry>;
  readonly freeBytes: number;
  readonly budgetBytes: number;
  fresh(key: string): Entry | undefined;
  /** What keeping `size` more bytes would evict. */
  victims(size: number): Entry[];
}

export interface RouteFound {
  /** The target, or a terminal that holds the document asked for. */
  address: Address;
  holds: boolean;
}

/** All that a scheme can see and do. It sees one terminal, never the network. */
export interface Node<M extends Message = Message> {
  readonly id: TerminalId;
  readonly now: number;
  readonly hopLimit: number;
  readonly hopMs: number;
  readonly timeoutMs: number;
  readonly cache: CacheView;
  /** The gateway address that this terminal answers for, while it fetches for others. */
  readonly gateway: Address | undefined;
  /** Whether the origin answers it. It may still be unwilling to act as a gateway. */
  readonly hasUplink: boolean;
  /** Whether that uplink costs its owner money. */
  readonly isMetered: boolean;
  /** False on a radio, where `link` is never called and one broadcast reaches all in range. */
  readonly hasLinks: boolean;
  readonly catalogue: SiteIndex | undefined;
  readonly prefetchLog: PrefetchLog | undefined;
  random(): number;
  /** Returns a function that cancels the timer. */
  after(ms: number, run: () => void): () => void;
  trace(event: string, key: string): void;

  /** How badly a neighbour has kept its word lately: 0 for well. See `neighbour-scores.ts`. */
  strikesOf(neighbour: TerminalId): number;
  hasDelivered(neighbour: TerminalId): boolean;
  /** The neighbour has given its word for a document. It gets the strikes if nothing comes in `ms`. */
  expect(neighbour: TerminalId, key: string, ms: number, strikes: number): void;

  gatewayFor(key: string): Address;
  /** The length of a live route, if there is one. */
  hopsTo(address: Address): number | undefined;
  /** Looks for a route. With a query, a terminal that holds its document may answer instead. */
  discover(target: Address, done: (found: RouteFound | undefined) => void, query?: Query): void;

  /** To every terminal within `hops`, or within the hop limit. */
  flood(message: M, hops?: number): void;
  /** By the route table, discovering a route if need be. */
  send(to: Address, message: M | CoreMessage, copy?: Copy): void;
  /** Along the given terminals; the last is the destination. */
  sendAlong(route: readonly TerminalId[], message: M | CoreMessage, copy?: Copy): void;
  /** Sends a packet that arrived here to a new destination. Its way back is kept. */
  divert(packet: Packet, to: Address, message: M | CoreMessage): void;
  /** Hands a packet that arrived here to a neighbour, as its destination. Its way back is kept. */
  pass(packet: Packet, neighbour: TerminalId): void;

  /** Whether this terminal's cache, or its uplink, can satisfy a query. */
  canAnswer(query: Query): boolean;
  /** Replies along the packet's way back: with the document, or else with a `miss`. */
  answer(packet: Packet, query: Query, via?: string): void;
  /** Stores a copy that came from `distance` hops away, evicting if need be. */
  keep(copy: Copy, distance: number): boolean;
  discard(key: string): void;
  /** Records that another copy of a stored document is `distance` hops away. */
  measure(key: string, distance: number): void;
  /** Searches for a document that nobody here is waiting for. */
  prefetch(key: string, want?: Want): void;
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
