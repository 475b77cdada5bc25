import type { Copy } from '../../../core/document.ts';
import {
  senderOf,
  sourceOf,
  wayBack,
  type Address,
  type Message,
  type Packet,
  type Query,
  type TerminalId,
} from '../../../core/terminal/packet.ts';
import type { Router, RouterParts } from '../../../core/terminal/router.ts';
import type { RouteFound, Tables, Verdict } from '../../../core/terminal/scheme.ts';
import { Backlog, type Waiter } from './backlog.ts';
import type { AodvMessage, RouteError, RouteReply, RouteRequest } from './messages.ts';
import { nextBeat, RouteTable, type Route } from './table.ts';

const ACTIVE_ROUTE_MS = 10_000;
const REVERSE_ROUTE_MS = 6000;
/** Between packets that waited for the same route, so that ARP does not lose all but the last. */
const SPACING_MS = 10;
const JITTER_MS = 10;

export interface Network {
  /** The terminal behind a gateway's address. AODV has no "whichever is nearest". */
  terminalAt(address: Address): Address;
  /** Empties this node's radio queue of what waits for a neighbour. */
  discardFor(neighbour: TerminalId): void;
}

/**
 * AODV (RFC 3561) as ns-2 2.35 runs it: with local repair and replies from the middle of a route,
 * with no hellos, and with no gratuitous reply. Unlike the product's routing, it learns only from its
 * own messages, so a server must often discover the way back, and it tells a scheme of no loss.
 */
export class Aodv implements Router {
  readonly #table = new RouteTable();
  readonly #backlog = new Backlog();
  readonly #parts: RouterParts;
  readonly #network: Network;
  readonly #id: TerminalId;
  /** Even while this node vouches for it. Others make it odd when they lose the route. */
  #sequence = 2;
  #isBeatDue = false;

  constructor(parts: RouterParts, network: Network) {
    this.#parts = parts;
    this.#network = network;
    this.#id = parts.config.id;
  }

  get rows(): Tables[string] {
    return this.#table
      .all(this.#now)
      .filter(({ state }) => state === 'up')
      .map(({ target, next, hops, expiresAt }) => ({ to: target, next, hops, until: expiresAt }));
  }

  hopsTo(address: Address): number | undefined {
    const { state, hops } = this.#routeTo(address);
    return state === 'up' ? hops : undefined;
  }

  send(to: Address, message: Message, copy?: Copy): void {
    this.divert(this.#parts.transport.packet(message, copy), to, message);
  }

  divert(packet: Packet, to: Address, message: Message): void {
    if (this.#parts.transport.isHere(to)) return;
    this.#launch({ ...packet, message, flood: undefined, route: undefined, to }, to);
  }

  /** A request that came by the tables is answered by them. Its path is then only a forecast. */
  sendBack(request: Packet, message: Message, copy?: Copy): void {
    const { transport } = this.#parts;
    const [route, to] = [wayBack(request), sourceOf(request)];
    if (request.to === undefined) transport.sendAlong(route, message, copy);
    else this.#launch({ ...transport.packet(message, copy), to, route }, to);
  }

  discover(target: Address, done: (found: RouteFound | undefined) => void, query?: Query): void {
    const route = this.#routeTo(target);
    if (route.state === 'up') return done({ address: target, holds: false });
    this.#await(route, {
      query,
      done: (found) => done(found?.holds === false ? { address: target, holds: false } : found),
    });
  }

  hear(packet: Packet): Verdict {
    const message = packet.message as AodvMessage;
    if (message.kind === 'route-request') this.#onRequest(packet, message);
    else if (message.kind === 'route-reply') this.#onReply(senderOf(packet), message);
    else if (message.kind === 'route-error') this.#onError(senderOf(packet), message);
    else return undefined;
    return 'stop';
  }

  forwardFrom(packet: Packet, target: Address): void {
    const route = this.#routeTo(target);
    if (route.state === 'up') this.#forward(packet, route);
    else if (route.state === 'repairing') this.#await(route, { packet });
    else this.#report([route]);
  }

  /** The lower layers' word that a neighbour is gone counts only for a packet that was routed. */
  lostNeighbour(): void {}

  /** A packet that is past half-way waits for a new route. Any other is dropped. */
  resend(packet: Packet, target: Address, neighbour: TerminalId): void {
    const route = this.#routeTo(target);
    if (packet.path.length > route.hops) {
      route.state = 'repairing';
      return this.#await(route, { packet });
    }
    this.#network.discardFor(neighbour);
    this.#sequence += 2;
    const routes = this.#table.all(this.#now);
    const broken = routes.filter(({ next }) => next === neighbour);
    for (const each of broken) each.down();
    for (const each of routes) each.precursors?.delete(neighbour);
    this.#report(broken);
  }

  giveUp(): void {}

  get #now(): number {
    return this.#parts.turn.now;
  }

  #routeTo(address: Address): Route {
    return this.#table.get(this.#network.terminalAt(address), this.#now);
  }

  #launch(packet: Packet, to: Address): void {
    const route = this.#routeTo(to);
    if (route.state === 'up') this.#forward(packet, route);
    else this.#await(route, { packet });
  }

  #forward(packet: Packet, route: Route): void {
    route.expiresAt = this.#now + ACTIVE_ROUTE_MS;
    this.#parts.transport.hand(packet, route.next, packet.route && forecast(packet.route, route));
  }

  #await(route: Route, waiter: Omit<Waiter, 'target' | 'since'>): void {
    this.#backlog.add({ ...waiter, target: route.target, since: this.#now });
    this.#ask(route);
    this.#keepBeat();
  }

  #keepBeat(): void {
    if (this.#isBeatDue || this.#backlog.isEmpty) return;
    this.#isBeatDue = true;
    this.#parts.turn.after(nextBeat(this.#now + 1e-6) - this.#now, () => {
      this.#isBeatDue = false;
      this.#backlog.dropOld(this.#now);
      for (const target of this.#backlog.targets) this.#ask(this.#routeTo(target));
      this.#keepBeat();
    });
  }

  #ask(route: Route): void {
    const { target } = route;
    if (route.state === 'up') return;
    const hops = route.ring.widen(this.#now, route.lastHops);
    if (hops === 'give up') return this.#backlog.drop((each) => each.target === target);
    if (hops === 'wait') return;
    route.expiresAt = 0;
    const request: RouteRequest = {
      kind: 'route-request',
      target,
      targetSequence: route.sequence,
      sourceSequence: (this.#sequence += 2),
      askedAt: this.#now,
      query: this.#backlog.latestQuery(target),
    };
    this.#parts.transport.flood(request, hops);
  }

  #release(route: Route, spacingMs: number): void {
    if (this.#backlog.isEmpty) return;
    const waiters = this.#backlog.take(({ target }) => target === route.target);
    for (const [index, { packet, done }] of waiters.entries()) {
      const go = (): void => {
        if (packet) this.#launch(packet, route.target);
        done?.({ address: route.target, holds: false });
      };
      if (index * spacingMs === 0) go();
      else this.#parts.turn.after(index * spacingMs, go);
    }
  }

  #onRequest(packet: Packet, request: RouteRequest): void {
    const now = this.#now;
    const { target, targetSequence, askedAt, query } = request;
    const asker = sourceOf(packet);
    const back = this.#table.get(asker, now);
    back.expiresAt = Math.max(back.expiresAt, now + REVERSE_ROUTE_MS);
    if (back.offer(request.sourceSequence, packet.path.length, senderOf(packet))) {
      if (back.ring.waitsUntil > 0) {
        back.ring.close(back.hops);
        back.expiresAt = now + ACTIVE_ROUTE_MS;
      }
      this.#release(back, 0);
    }

    const key = query && this.#parts.owner.holds(query) ? query.key : undefined;
    const reply = { kind: 'route-reply', asker, askedAt, key } as const;
    if (target === this.#id || key !== undefined) {
      const least = Math.max(this.#sequence, target === this.#id ? targetSequence : 0) + 1;
      this.#sequence = least + (least % 2);
      const own = { target: this.#id, targetSequence: this.#sequence };
      return this.#reply({ ...reply, ...own, hops: 1, lifeMs: ACTIVE_ROUTE_MS }, back);
    }
    const route = this.#table.get(target, now);
    if (route.state !== 'down' && route.sequence >= targetSequence) {
      // ns-2 offers even a route under repair, whose negative life then wraps round.
      const lifeMs = 1000 * (((route.expiresAt - now) / 1000) >>> 0);
      const known = { target, targetSequence: route.sequence, hops: route.hops + 1, lifeMs };
      route.addPrecursor(back.next);
      back.addPrecursor(route.next);
      return this.#reply({ ...reply, ...known }, back);
    }
    if (route.sequence <= targetSequence) return this.#parts.transport.spread(packet);
    const newer: RouteRequest = { ...request, targetSequence: route.sequence };
    this.#parts.transport.spread({ ...packet, message: newer });
  }

  #reply(reply: RouteReply, back: Route): void {
    if (back.state !== 'down') this.#parts.transport.sendAlong([back.next], reply);
  }

  #onReply(sender: TerminalId, reply: RouteReply): void {
    const now = this.#now;
    const { asker, target, hops, key } = reply;
    const route = this.#table.get(target, now);
    if (!route.offer(reply.targetSequence, hops, sender)) return;
    route.expiresAt = now + reply.lifeMs;
    route.ring.close(hops);
    if (asker === this.#id) route.ring.noteHopTime((now - reply.askedAt) / hops);
    this.#release(route, SPACING_MS);
    if (asker === this.#id) return key === undefined ? undefined : this.#onHolder(route, key);
    const back = this.#table.get(asker, now);
    if (back.state === 'down') return;
    back.expiresAt = now + ACTIVE_ROUTE_MS;
    route.addPrecursor(back.next);
    this.#reply({ ...reply, hops: hops + 1 }, back);
  }

  /** A holder's answer ends the search for the server, unless something else still waits for that. */
  #onHolder(holder: Route, key: string): void {
    const backlog = this.#backlog;
    for (const { target, done } of backlog.take(({ query }) => query?.key === key)) {
      if (!backlog.targets.has(target)) this.#routeTo(target).ring.close(0);
      done?.({ address: holder.target, holds: true });
    }
  }

  #onError(sender: TerminalId, { lost }: RouteError): void {
    const relied: Route[] = [];
    for (const { target, sequence } of lost) {
      const route = this.#table.get(target, this.#now);
      if (route.next !== sender || route.sequence > sequence) continue;
      route.down(sequence);
      this.#network.discardFor(sender);
      if (route.precursors?.size) relied.push(route);
      route.precursors = undefined;
    }
    if (relied.length > 0) this.#report(relied, JITTER_MS * this.#parts.config.random());
  }

  #report(routes: Route[], afterMs = 0): void {
    const { transport, turn } = this.#parts;
    const lost = routes.map(({ target, sequence }) => ({ target, sequence }));
    const error: RouteError = { kind: 'route-error', lost };
    if (afterMs > 0) turn.after(afterMs, () => transport.flood(error, 1));
    else if (lost.length > 0) transport.flood(error, 1);
  }
}

/** The terminals that a reply is expected to visit after its next hop. Schemes count hops by it. */
function forecast(expected: readonly TerminalId[], { target, next, hops }: Route): TerminalId[] {
  if (next === target) return [];
  const at = expected.indexOf(next);
  if (at >= 0) return expected.slice(at + 1);
  return hops > 2 && expected.length > 1 ? expected.slice(1 - hops) : [target];
}
