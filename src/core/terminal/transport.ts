import type { TerminalConfig } from './boundary.ts';
import type { Copy } from '../document.ts';
import {
  GATEWAY,
  senderOf,
  sourceOf,
  type Address,
  type Message,
  type Packet,
  type Query,
  type TerminalId,
} from './packet.ts';
import { Routes } from './routes.ts';
import type { TransportActions } from './scheme.ts';
import { SeenFloods } from './seen.ts';
import type { Turn } from './turn.ts';

/** Told when a packet that starts here takes a query to a neighbour. */
type OnAsk = (query: Query, neighbour: TerminalId) => void;

/** Moves packets one link at a time, within the hop limit and without repeating a flood. */
export class Transport implements TransportActions {
  readonly hasLinks: boolean;
  readonly routes = new Routes();
  /** The gateway address that this terminal answers for, while it fetches for others. */
  gateway: Address | undefined;
  readonly seen = new SeenFloods();
  readonly #turn: Turn;
  readonly #config: TerminalConfig;
  readonly #onAsk: OnAsk;

  constructor(turn: Turn, config: TerminalConfig, onAsk: OnAsk) {
    this.hasLinks = config.hasLinks ?? true;
    this.#onAsk = onAsk;
    this.#turn = turn;
    this.#config = config;
  }

  setGateway(isGateway: boolean): void {
    this.gateway = isGateway ? (this.#config.gatewayAddress ?? GATEWAY) : undefined;
  }

  isHere(address: Address | undefined): boolean {
    return address !== undefined && (address === this.#config.id || address === this.gateway);
  }

  /** Small enough to stay an unboxed integer in V8. */
  randomId(): number {
    return Math.floor(this.#config.random() * 2 ** 30);
  }

  /** A packet that starts here, with no destination yet. */
  packet(message: Message, copy?: Copy): Packet {
    return {
      message,
      path: [],
      // A diverted packet may double back, so it gets more links than the hop limit gives distance.
      hopsLeft: 3 * this.#config.hopLimit,
      flood: undefined,
      route: undefined,
      to: undefined,
      gateway: this.gateway,
      copy,
    };
  }

  flood(message: Message, hops = this.#config.hopLimit): number {
    const packet = this.packet(message);
    packet.flood = this.randomId();
    packet.hopsLeft = hops;
    if (hops > 1) this.seen.add(packet.flood, this.#turn.now);
    this.spread(packet);
    return packet.flood;
  }

  /** True the first time that a flood is heard. */
  isNew(packet: Packet, flood: number): boolean {
    const isSingleBroadcast = packet.hopsLeft === 0 && packet.path.length === 1;
    return isSingleBroadcast || this.seen.add(flood, this.#turn.now);
  }

  spread(packet: Packet): void {
    const next = this.#step(packet, undefined);
    if (next) this.#turn.emit({ type: 'broadcast', packet: next });
  }

  sendAlong(route: readonly TerminalId[], message: Message, copy?: Copy): void {
    this.follow(this.packet(message, copy), route);
  }

  pass(packet: Packet, neighbour: TerminalId): void {
    this.hand({ ...packet, flood: undefined, to: undefined }, neighbour, []);
  }

  follow(packet: Packet, route: readonly TerminalId[]): void {
    const to = route[0];
    if (to !== undefined) this.hand(packet, to, route.slice(1));
  }

  /** Gives a packet to a neighbour. False if that would break a limit. */
  hand(packet: Packet, to: TerminalId, route?: readonly TerminalId[]): boolean {
    const next = this.#step(packet, route, to);
    if (!next) return false;
    const { query } = packet.message;
    if (query && packet.path.length === 0) this.#onAsk(query, to);
    this.#turn.emit({ type: 'send', to, packet: next });
    return true;
  }

  /** A packet shows a route to its source, and to its last sender (RFC 3561, §6.5). */
  learnFrom(packet: Packet): void {
    const { now } = this.#turn;
    const sender = senderOf(packet);
    const hops = packet.path.length;
    this.routes.learn(sourceOf(packet), sender, hops, now);
    if (hops > 1) this.routes.learn(sender, sender, 1, now);
    if (packet.gateway !== undefined) this.routes.learn(packet.gateway, sender, hops, now);
  }

  /** Cuts the loop out of the way back of a packet that has been here before. */
  withoutLoop(packet: Packet): Packet {
    const index = packet.path.indexOf(this.#config.id);
    return index < 0 ? packet : { ...packet, path: packet.path.slice(0, index) };
  }

  #step(packet: Packet, route: Packet['route'], to?: TerminalId): Packet | undefined {
    const { id, hopLimit } = this.#config;
    if (packet.hopsLeft <= 0 || to === id) return undefined;
    const isTurningBack = to !== undefined && packet.path.includes(to);
    if (packet.path.length >= hopLimit && !isTurningBack) return undefined;
    return {
      message: packet.message,
      path: extended(packet.path, id),
      hopsLeft: Math.min(packet.hopsLeft, 3 * hopLimit) - 1,
      flood: packet.flood,
      route,
      to: packet.to,
      gateway: packet.gateway,
      copy: packet.copy,
    };
  }
}

/** A spread would copy the path twice, the second time into an array with much unused room. */
function extended(path: readonly TerminalId[], id: TerminalId): TerminalId[] {
  const longer = new Array<TerminalId>(path.length + 1);
  for (let index = 0; index < path.length; index++) longer[index] = path[index] as TerminalId;
  longer[path.length] = id;
  return longer;
}
