import type { TerminalId } from '../terminal/packet.ts';
import { TokenBucket } from '../limits/token-bucket.ts';
import type { MembershipConfig, MembershipEffect, MembershipInput } from './boundary.ts';
import { Calls } from './calls.ts';
import { Growth } from './growth.ts';
import { FORWARDED_SIGNAL, type MembershipMessage } from './messages.ts';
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
  readonly #bridges = new TokenBucket(2, 0.1);

  constructor(config: MembershipConfig) {
    const view = (this.#view = new View(config));
    this.#calls = new Calls(view);
    this.#roles = new Roles(view);
    this.#walks = new Walks(view);
    this.#growth = new Growth(view, this.#calls, this.#roles, this.#walks);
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

  handle(now: number, input: MembershipInput): MembershipEffect[] {
    const view = this.#view;
    view.now = now;
    view.effects = [];
    if (input.type === 'message' && this.#passOn(input.from, input.message)) return view.effects;
    view.wakeAt = Infinity;
    view.known.expire(now);
    this.#apply(input);
    this.#growth.update();
    this.#roles.shed();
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
        return this.#growth.onIntroduced(input.ids);
      case 'leave':
        for (const link of view.links.values()) this.#calls.hangUp(link);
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

  #onClosed(link: Link, isFault: boolean): void {
    const view = this.#view;
    view.links.delete(link.id);
    if (isFault) view.ban(link.id);
    else view.backOff.failed(link.id, view.now);
    if (link.state === 'calling') return this.#calls.failed(link, isFault);
    view.known.forget(link.id);
    if (!link.isDoubted) this.#onLost(link);
  }

  #onLost(link: Link): void {
    if (link.state === 'neighbour') this.#roles.onNeighbourLost(link);
    this.#growth.onLost(link);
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
      case FORWARDED_SIGNAL: {
        const { path, signal } = message;
        return this.#calls.receive(path[0] as TerminalId, signal, path.toReversed());
      }
    }
  }
}

/** One for the message, and one more for each thousand characters that it carries. */
function costOf(message: MembershipMessage): number {
  const signal = message.kind === FORWARDED_SIGNAL ? message.signal : undefined;
  return signal?.step === 'describe' ? 1 + signal.data.length / 1000 : 1;
}
