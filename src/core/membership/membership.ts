import type { TerminalId } from '../terminal/packet.ts';
import { TokenBucket } from '../limits/token-bucket.ts';
import type { MembershipConfig, MembershipEffect, MembershipInput } from './boundary.ts';
import { Calls } from './calls.ts';
import { DormantStock } from './dormant.ts';
import { Growth } from './growth.ts';
import { FORWARDED_SIGNAL, type MembershipMessage } from './messages.ts';
import { Rejoin } from './rejoin.ts';
import { Roles } from './roles.ts';
import { View, type Link } from './view.ts';
import { isValidPath, Walks } from './walks.ts';

/** Neighbours that each of a new pair sends across, so that the join does not hang on the two. */
const BRIDGES = 2;

/**
 * Whom a terminal links to: HyParView (Leitão, Pereira and Rodrigues, 2007) for terminals with no
 * address. The passive view is spare links, kept open, and walks on demand replace the shuffle.
 * The time and one input go in, and effects come out.
 */
export class Membership {
  readonly #view: View;
  readonly #calls: Calls;
  readonly #roles: Roles;
  readonly #walks: Walks;
  readonly #growth: Growth;
  readonly #stock: DormantStock;
  readonly #rejoin: Rejoin;
  readonly #bridges = new TokenBucket(2, 0.1);

  constructor(config: MembershipConfig) {
    const view = (this.#view = new View(config));
    this.#calls = new Calls(view);
    this.#roles = new Roles(view);
    this.#walks = new Walks(view);
    this.#growth = new Growth(view, this.#calls, this.#roles, this.#walks);
    this.#stock = new DormantStock(view);
    this.#rejoin = new Rejoin(view, this.#stock);
  }

  /** When the next `wake` is due; `Infinity` for never. It may change with any input. */
  get wakeAt(): number {
    return this.#view.wakeAt;
  }

  /** Other terminals heard of lately, through the server or the mesh. */
  get seen(): number {
    return this.#view.known.countWith(this.#view.links.keys());
  }

  /** Calls in a row that were answered, and yet made no link. */
  get unreachable(): number {
    return this.#calls.unreachable;
  }

  /** Dormant connections that are whole. */
  get dormant(): number {
    return [...this.#stock.all.values()].filter(({ exchange }) => !exchange).length;
  }

  /** Whether it has no neighbour, and has only just called for one with no signalling. */
  get isRejoining(): boolean {
    return this.#rejoin.isUnderWay;
  }

  /** Whether one more link would displace another. */
  get isFull(): boolean {
    return this.#view.isFull;
  }

  /** Whether it has a link to that terminal whose channel is open, and that is not in doubt. */
  isLinked(id: TerminalId): boolean {
    const link = this.#view.links.get(id);
    return link?.isDoubted === false && (link.state !== 'calling' || link.madeBy === 'adoption');
  }

  handle(now: number, input: MembershipInput): MembershipEffect[] {
    const view = this.#view;
    view.now = now;
    view.effects = [];
    // A message that changes nothing here needs no update, unless it has started a dormant connection.
    const isPassing = input.type === 'message' && this.#passOn(input.from, input.message);
    if (isPassing && !view.effects.some(({ type }) => type === 'prepare')) return view.effects;
    view.wakeAt = Infinity;
    view.known.expire(now);
    if (!isPassing) this.#apply(input);
    this.#growth.update();
    this.#roles.shed();
    this.#stock.update();
    this.#rejoin.update(this.#growth.hasServer);
    return view.effects;
  }

  /** True if the message is dropped or is only passing through, and so changes nothing here. */
  #passOn(from: TerminalId, message: MembershipMessage): boolean {
    const view = this.#view;
    const link = view.links.get(from);
    if (!link || link.state === 'calling') return true;
    // The sender of a welcome has acted on it already, so it is never dropped.
    if (message.kind !== 'welcome' && !link.bucket.spend(view.now, costOf(message))) return true;
    if (!('path' in message)) return false;
    if (!isValidPath(message, from, view.config.id)) return true;
    if (message.kind === 'seek') this.#walks.onSeek(message);
    else if (message.kind === 'dormant-seek') this.#stock.onSeek(message);
    else if (message.route.length === 0) return message.path.length === 0;
    else if (message.kind === 'found') this.#walks.onFound(message);
    else this.#walks.pass(message);
    return true;
  }

  #apply(input: MembershipInput): void {
    const view = this.#view;
    switch (input.type) {
      case 'peers':
        view.known.count(input.crowd, view.now);
        view.known.introduced = input.ids;
        this.#rejoin.onIntroduced();
        return this.#growth.onIntroduced(input.ids);
      case 'leave':
        // First, or a neighbour that sees its link close would call one, and use it up.
        for (const dormant of this.#stock.all.values()) this.#stock.discard(dormant);
        for (const link of view.links.values()) this.#calls.hangUp(link);
        this.#rejoin.setSeeds([]);
        this.#calls.unreachable = 0;
        view.known.expire(Infinity);
        return this.#apply({ type: 'server-lost' });
      case 'server-lost':
        view.known.introduced = [];
        return this.#growth.onServerLost();
      case 'signal':
        return this.#calls.receive(input.from, input.signal, []);
      case 'adopt':
        return this.#calls.adopt(input.id, input.isBridge);
      case 'message':
        return this.#onMessage(view.links.get(input.from) as Link, input.message);
      case 'prepared':
        return this.#stock.onPrepared(input.serial, input.description);
      case 'restored':
        this.#stock.restore(input.connections);
        return this.#rejoin.resume();
      case 'opened':
        return this.#onOpened(input.serial, input.id);
      case 'dormant-lost':
        return this.#stock.discard(this.#stock.all.get(input.serial));
      case 'resume':
        return this.#rejoin.resume();
      case 'seeds':
        return this.#rejoin.setSeeds(input.keys);
      case 'dialled':
        return this.#rejoin.onDialled(input.key, input.id);
      case 'wake':
        return;
    }
    const link = view.links.get(input.id);
    if (!link) return;
    switch (input.type) {
      case 'described':
        return this.#calls.describe(link, input.data);
      case 'gone':
        view.known.forget(link.id);
        if (link.state !== 'calling' || link.madeBy === 'adoption') return;
        view.backOff.failed(link.id, view.now);
        return view.close(link);
      case 'up':
        return this.#onUp(link);
      case 'doubt':
        link.isDoubted = input.isDoubted;
        return input.isDoubted ? this.#onLost(link) : undefined;
      case 'closed':
        return this.#onClosed(link, input.isFault);
    }
  }

  #onUp(link: Link): void {
    const view = this.#view;
    this.#calls.succeeded(link);
    this.#growth.onUp(link);
    this.#stock.onUp(link);
    if (link.purpose === 'spare') return;
    if (link.madeBy === 'us') return this.#roles.ask(link, link.purpose === 'urgent');
    // The caller is about to ask.
    if (link.madeBy === 'them') return void (link.askedAt = view.now);
    const others = view.all('neighbour');
    this.#roles.welcome(link);
    for (let sent = 0; link.isBridge && sent < BRIDGES; sent++) {
      view.send(view.draw(others)?.id, { kind: 'bridge', to: link.id });
    }
  }

  /** It starts as a spare, since many may open at once. It replaces only its own far end's link. */
  #onOpened(serial: number, id: TerminalId): void {
    const view = this.#view;
    const dormant = this.#stock.all.get(serial);
    const isTaken = id !== dormant?.id && (view.links.get(id)?.state ?? 'calling') !== 'calling';
    if (
      !dormant ||
      isTaken ||
      id === view.config.id ||
      view.isBanned(id) ||
      view.isBanned(dormant.id)
    )
      return this.#stock.discard(dormant);
    this.#stock.all.delete(serial);
    this.#calls.adopt(id, false, 'spare');
    view.emit({ type: 'attach', serial, id });
  }

  #onClosed(link: Link, isFault: boolean): void {
    const view = this.#view;
    view.links.delete(link.id);
    if (isFault) view.ban(link.id);
    else view.backOff.failed(link.id, view.now);
    if (isFault) this.#stock.discard(this.#stock.to(link.id));
    this.#rejoin.onClosed(link);
    if (link.state === 'calling') return this.#calls.failed(link, isFault);
    view.known.forget(link.id);
    if (!link.isDoubted) this.#onLost(link);
  }

  #onLost(link: Link): void {
    if (link.state === 'neighbour') this.#roles.onNeighbourLost(link);
    this.#growth.onLost(link);
    this.#rejoin.onLost(link);
  }

  #onMessage(link: Link, message: MembershipMessage): void {
    const { known, now } = this.#view;
    switch (message.kind) {
      case 'ask':
        return this.#roles.onAsk(link, message.isUrgent);
      case 'welcome':
        if (!this.#growth.hasServer && message.crowd > known.counted)
          known.count(message.crowd, now);
        return this.#roles.promote(link);
      case 'refuse':
        return this.#roles.onRefuse(link);
      case 'release':
        return this.#roles.onRelease(link);
      case 'bridge':
        if (this.#bridges.spend(now)) this.#growth.seekBeyond(link.id, message.to);
        return;
      case 'found':
        known.hear(message.path, now);
        return this.#growth.onFound(message.path.toReversed(), message.want);
      case 'dormant-offer':
        return this.#stock.onOffer(message);
      case 'dormant-answer':
        return this.#stock.onAnswer(message);
      case FORWARDED_SIGNAL: {
        const { path, signal } = message;
        return this.#calls.receive(path[0] as TerminalId, signal, path.toReversed());
      }
    }
  }
}

/** One for the message, and one more for each thousand characters that it carries. */
function costOf(message: MembershipMessage): number {
  if ('description' in message) return 1 + message.description.length / 1000;
  const signal = message.kind === FORWARDED_SIGNAL ? message.signal : undefined;
  return signal?.step === 'describe' ? 1 + signal.data.length / 1000 : 1;
}
