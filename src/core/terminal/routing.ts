import type { TerminalConfig } from './boundary.ts';
import type { Copy } from '../document.ts';
import {
  isKind,
  senderOf,
  sourceOf,
  wayBack,
  type Address,
  type CoreMessage,
  type Message,
  type Packet,
  type Query,
  type TerminalId,
} from './packet.ts';
import type { Router, RouterParts } from './router.ts';
import type { RouteFound, Tables, Verdict } from './scheme.ts';
import { BoundedMap } from '../limits/bounded-map.ts';
import { Shares } from '../limits/shares.ts';
import type { Transport } from './transport.ts';
import type { Turn } from './turn.ts';

type Of<K extends CoreMessage['kind']> = Packet<Extract<CoreMessage, { kind: K }>>;

interface Discovery {
  target: Address;
  query: Query | undefined;
  /** The id of each flood sent for it. */
  requests: number[];
  waiting: ((found: RouteFound | undefined) => void)[];
  cancel: () => void;
}

/** The first search is this wide; the second goes to the hop limit. */
const FIRST_RING_HOPS = 5;
const MAX_DISCOVERIES = 1024;
const MAX_WAITING = 256;
const MAX_THINNED = 64;
/** Of one neighbour's packets. Each may start a flood. */
export const UNROUTED_A_NEIGHBOUR = 64;

/**
 * Routes on demand, after AODV (RFC 3561): a flooded request, a reply from the target or from a
 * terminal with a live route, local repair, and an error back to the source. A packet's recorded
 * path does the work of sequence numbers in keeping loops out.
 */
export class Routing implements Router {
  readonly #discoveries = new Set<Discovery>();
  readonly #shares = new Shares(UNROUTED_A_NEIGHBOUR);
  /** By request: the shortest route that has been passed on for it. */
  #passedReplies: BoundedMap<number, number> | undefined;
  readonly #turn: Turn;
  readonly #config: TerminalConfig;
  readonly #transport: Transport;
  readonly #owner: RouterParts['owner'];

  constructor({ turn, config, transport, owner }: RouterParts) {
    this.#turn = turn;
    this.#config = config;
    this.#transport = transport;
    this.#owner = owner;
  }

  get rows(): Tables[string] {
    return this.#transport.routes.rows;
  }

  hopsTo(address: Address): number | undefined {
    return this.#transport.routes.get(address, this.#turn.now)?.hops;
  }

  send(to: Address, message: Message, copy?: Copy): void {
    this.divert(this.#transport.packet(message, copy), to, message);
  }

  divert(packet: Packet, to: Address, message: Message): void {
    const diverted = { ...packet, message, flood: undefined, route: undefined, to };
    if (this.#transport.isHere(to)) this.giveUp(diverted);
    else this.forward(diverted, to);
  }

  sendBack(request: Packet, message: Message, copy?: Copy): void {
    this.#transport.sendAlong(wayBack(request), message, copy);
  }

  hear(heard: Packet): Verdict {
    const packet = heard as Packet<CoreMessage>;
    if (packet.flood !== undefined) {
      if (!isKind(packet, 'route-request')) return undefined;
      this.#onRequest(packet);
      return 'stop';
    }
    if (packet.path.length > 0) {
      this.#transport.learnFrom(packet);
      if (isKind(packet, 'route-reply') && this.#onReply(packet)) return 'stop';
    }
    if (packet.message.kind === 'route-error') this.#transport.routes.forget(packet.message.target);
    return undefined;
  }

  lostNeighbour(neighbour: TerminalId): void {
    this.#transport.routes.forgetVia(neighbour);
  }

  resend(packet: Packet, target: Address, neighbour: TerminalId): void {
    // An open link stays the route to its far end, and would fail again.
    if (this.#transport.routes.get(target, this.#turn.now)?.next === neighbour) this.giveUp(packet);
    else this.forward(packet, target);
  }

  /** Sends a packet on towards `packet.to`, first finding a route if there is none. */
  forward(packet: Packet, target: Address): void {
    const tryRoute = (): boolean => {
      const route = this.#transport.routes.use(target, this.#turn.now);
      if (route && !this.#transport.hand(packet, route.next)) this.giveUp(packet);
      return route !== undefined;
    };
    if (tryRoute()) return;
    const sender = packet.path.at(-1);
    if (!this.#shares.take(sender)) return this.giveUp(packet);
    this.discover(target, (found) => {
      this.#shares.give(sender);
      if (!found || !tryRoute()) this.giveUp(packet);
    });
  }

  /** As `forward`, for a packet from a neighbour. A route that leads back there is a dead one. */
  forwardFrom(packet: Packet, target: Address, sender: TerminalId): void {
    const { routes } = this.#transport;
    if (routes.get(target, this.#turn.now)?.next === sender) routes.forget(target);
    this.forward(packet, target);
  }

  /** Tells the source of a packet that it will not arrive. */
  giveUp(packet: Packet): void {
    const { query, kind } = packet.message;
    const target = packet.to ?? packet.route?.at(-1) ?? this.#config.id;
    if (packet.path.length === 0) {
      if (query) this.#owner.refused(query);
    } else if (kind !== 'route-error') {
      const error: CoreMessage = { kind: 'route-error', target, query };
      this.#transport.sendAlong(wayBack(packet), error);
    }
  }

  discover(target: Address, done: Discovery['waiting'][number], query?: Query): void {
    for (const known of this.#discoveries) {
      if (query || known.query || known.target !== target) continue;
      if (known.waiting.length < MAX_WAITING) known.waiting.push(done);
      else done(undefined);
      return;
    }
    if (this.#discoveries.size >= MAX_DISCOVERIES) return done(undefined);
    const discovery: Discovery = { target, query, requests: [], waiting: [done], cancel() {} };
    this.#discoveries.add(discovery);
    const { hopLimit } = this.#config;
    this.#ask(discovery, [Math.min(FIRST_RING_HOPS, hopLimit), hopLimit]);
  }

  #onRequest(packet: Of<'route-request'>): void {
    const transport = this.#transport;
    const { target, query } = packet.message;
    const reply = (hops: number, holds: boolean): void => {
      const request = packet.flood ?? 0;
      const message: CoreMessage = { kind: 'route-reply', target, request, hops, holds };
      transport.sendAlong(wayBack(packet), message);
    };
    transport.learnFrom(packet);
    if (query && this.#owner.holds(query)) return reply(0, true);
    if (transport.isHere(target)) return reply(0, false);
    const route = transport.routes.get(target, this.#turn.now);
    const isUsable =
      route &&
      !packet.path.includes(route.next) &&
      packet.path.length + route.hops <= this.#config.hopLimit;
    if (isUsable) reply(route.hops, false);
    else transport.spread(packet);
  }

  /** At every terminal that a reply passes, and at its end. */
  #onReply(packet: Of<'route-reply'>): Verdict {
    const { target, request, hops, holds } = packet.message;
    const distance = hops + packet.path.length;
    if (!holds) this.#transport.routes.learn(target, senderOf(packet), distance, this.#turn.now);
    if (packet.route?.length) return this.#thin(request, holds ? Infinity : distance);
    for (const discovery of this.#discoveries) {
      if (!discovery.requests.includes(request) || (holds && !discovery.query)) continue;
      this.#end(discovery, { address: holds ? sourceOf(packet) : target, holds });
      break;
    }
    return undefined;
  }

  /** After one reply to a request, only a shorter route is worth the airtime (RFC 3561, §6.7). */
  #thin(request: number, distance: number): Verdict {
    if (!this.#config.isChannelShared) return undefined;
    const passed = (this.#passedReplies ??= new BoundedMap(MAX_THINNED));
    if (distance >= (passed.get(request) ?? NaN)) return 'stop';
    passed.set(request, distance);
    return undefined;
  }

  #ask(discovery: Discovery, rings: readonly number[]): void {
    const [hops, ...wider] = rings;
    if (hops === undefined) return this.#end(discovery, undefined);
    const { target, query } = discovery;
    const request: CoreMessage = { kind: 'route-request', target, query };
    discovery.requests.push(this.#transport.flood(request, hops));
    discovery.cancel = this.#turn.after(2 * hops * this.#config.hopMs, () =>
      this.#ask(discovery, wider),
    );
  }

  #end(discovery: Discovery, found: RouteFound | undefined): void {
    discovery.cancel();
    this.#discoveries.delete(discovery);
    for (const done of discovery.waiting) done(found);
  }
}
