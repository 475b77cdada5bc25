import type { TerminalId } from '../terminal/packet.ts';
import { TokenBucket } from '../limits/token-bucket.ts';
import type { MembershipConfig, MembershipEffect, MembershipInput } from './boundary.ts';
import { Calls } from './calls.ts';
import { Growth } from './growth.ts';
import type { MembershipMessage, MessageOf } from './messages.ts';
import { Roles } from './roles.ts';
import { View, type Peer } from './view.ts';
import { isSound, Walks } from './walks.ts';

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
    return this.#view.known.countWith(this.#view.peers.keys());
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
    this.#growth.tend();
    this.#roles.shed();
    return view.effects;
  }

  /** True if the message is dropped or is only passing through, and so changes nothing here. */
  #passOn(from: TerminalId, message: MembershipMessage): boolean {
    const view = this.#view;
    const peer = view.peers.get(from);
    if (!peer || peer.state === 'calling') return true;
    // The sender of a welcome has acted on it already, so it is never dropped.
    if (message.kind !== 'welcome' && !peer.bucket.spend(view.now, costOf(message))) return true;
    if (!('path' in message)) return false;
    if (!isSound(message, from, view.config.id)) return true;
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
        return this.#growth.onPeers(input.ids);
      case 'leave':
        for (const peer of view.peers.values()) this.#calls.hangUp(peer);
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
        return this.#onMessage(view.peers.get(input.from) as Peer, input.message);
      case 'wake':
        return;
    }
    const peer = view.peers.get(input.id);
    if (!peer) return;
    switch (input.type) {
      case 'described':
        return this.#calls.describe(peer, input.data);
      case 'gone':
        view.known.forget(peer.id);
        if (peer.state !== 'calling' || peer.madeBy === 'adoption') return;
        view.backOff.failed(peer.id, view.now);
        return view.close(peer);
      case 'up':
        return this.#onUp(peer);
      case 'doubt':
        peer.isDoubted = input.isDoubted;
        return input.isDoubted ? this.#onLost(peer) : undefined;
      case 'closed':
        return this.#onClosed(peer, input.isFault);
    }
  }

  #onUp(peer: Peer): void {
    const view = this.#view;
    this.#calls.succeeded(peer);
    this.#growth.onUp(peer);
    if (peer.want === 'spare') return;
    if (peer.madeBy === 'us') return this.#roles.ask(peer, peer.want === 'urgent');
    // The caller is about to ask.
    if (peer.madeBy === 'them') return void (peer.askedAt = view.now);
    const others = view.all('neighbour');
    this.#roles.welcome(peer);
    for (let sent = 0; peer.isBridge && sent < BRIDGES; sent++) {
      view.send(view.draw(others)?.id, { kind: 'bridge', to: peer.id });
    }
  }

  #onClosed(peer: Peer, isFault: boolean): void {
    const view = this.#view;
    view.peers.delete(peer.id);
    if (isFault) view.ban(peer.id);
    else view.backOff.failed(peer.id, view.now);
    if (peer.state === 'calling') return this.#calls.failed(peer, isFault);
    view.known.forget(peer.id);
    if (!peer.isDoubted) this.#onLost(peer);
  }

  #onLost(peer: Peer): void {
    if (peer.state === 'neighbour') this.#roles.onNeighbourLost(peer);
    this.#growth.onLost(peer);
  }

  #onMessage(peer: Peer, message: MembershipMessage): void {
    const { known, now } = this.#view;
    switch (message.kind) {
      case 'ask':
        return this.#roles.onAsk(peer, message.isUrgent);
      case 'welcome':
        if (!this.#growth.hasServer && message.crowd > known.counted)
          known.count(message.crowd, now);
        return this.#roles.promote(peer);
      case 'refuse':
        return this.#roles.onRefuse(peer);
      case 'release':
        return this.#roles.onRelease(peer);
      case 'bridge':
        if (this.#bridges.spend(now)) this.#growth.seekBeyond(peer.id, message.to);
        return;
      case 'found':
        known.hear(message.path, now);
        return this.#growth.onFound(message.path.toReversed(), message.want);
      case 'relay':
        return this.#onRelay(message);
    }
  }

  #onRelay({ path, signal }: MessageOf<'relay'>): void {
    this.#calls.receive(path[0] as TerminalId, signal, path.toReversed());
  }
}

/** One for the message, and one more for each thousand characters that it carries. */
function costOf(message: MembershipMessage): number {
  const signal = message.kind === 'relay' ? message.signal : undefined;
  return signal?.step === 'describe' ? 1 + signal.data.length / 1000 : 1;
}
