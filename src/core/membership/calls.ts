import type { TerminalId } from '../terminal/packet.ts';
import { TokenBucket } from '../limits/token-bucket.ts';
import { MAX_DESCRIPTION_CHARS } from './limits.ts';
import type { Signal, Want } from './messages.ts';
import type { Peer, View } from './view.ts';

/** Handshakes at once in each direction. */
const MAX_CALLS = 6;
/** A seed answers calls faster than a phone does: once more for each so many links that it takes. */
const LINKS_A_SHARE = 32;
/** A ring this soon after a link came up has crossed with it, and does not replace it. */
const CROSSED_MS = 3000;

type Route = readonly TerminalId[];

/** Sets links up, through the server or along a route. There is at most one to each terminal. */
export class Calls {
  /** Calls in a row that were answered, and yet made no link. */
  unreachable = 0;
  /** Whether someone has been too busy for us since a link last came up. */
  wasRefused = false;
  readonly #answers: TokenBucket;
  readonly #maxAnswering: number;
  readonly #view: View;

  constructor(view: View) {
    const shares = Math.ceil(view.config.maxLinks / LINKS_A_SHARE);
    this.#view = view;
    this.#answers = new TokenBucket(32 * shares, 2 * shares);
    this.#maxAnswering = MAX_CALLS * shares;
  }

  get mayPlace(): boolean {
    return this.#count('us') < MAX_CALLS;
  }

  place(id: TerminalId, want: Want, route: Route = [], isBridge = false): void {
    const view = this.#view;
    if (!this.#makeRoom(want)) return;
    const call = Math.floor(view.config.random() * 2 ** 32);
    const peer = this.#add({ id, madeBy: 'us', call, want, route, isBridge });
    this.#signal(peer, { step: 'ring', call, want });
    view.emit({ type: 'connect', id, isCaller: true });
  }

  /** Always finds room. */
  adopt(id: TerminalId, isBridge: boolean): void {
    const view = this.#view;
    const [oldest] = view.peers.values();
    const displaced = view.peers.get(id) ?? (this.#makeRoom('urgent') ? undefined : oldest);
    if (displaced) this.hangUp(displaced);
    this.#add({ id, madeBy: 'adoption', call: -1, want: 'urgent', route: [], isBridge });
  }

  describe(peer: Peer, data: string): void {
    if (data.length > MAX_DESCRIPTION_CHARS) return;
    this.#signal(peer, { step: 'describe', call: peer.call, data });
  }

  /** `route` leads back to the sender. */
  receive(from: TerminalId, signal: Signal, route: Route): void {
    const view = this.#view;
    const peer = view.peers.get(from);
    if (peer?.call !== signal.call) {
      if (signal.step === 'ring') this.#answer(from, signal.call, signal.want, route);
    } else if (signal.step === 'describe') {
      peer.isAnswered = true;
      view.emit({ type: 'describe', id: from, data: signal.data });
    } else if (signal.step !== 'ring' && peer.state === 'calling') {
      if (signal.step === 'busy') this.wasRefused = true;
      else this.unreachable++;
      view.backOff.failed(from, view.now);
      view.close(peer);
    }
  }

  succeeded(peer: Peer): void {
    peer.state = 'spare';
    peer.since = this.#view.now;
    this.unreachable = 0;
    this.wasRefused = false;
    this.#view.backOff.succeeded(peer.id);
  }

  /** Our end of a call has given up. If the far end is at fault, the network is not to blame. */
  failed(peer: Peer, isFault = false): void {
    const isUnreachable = peer.isAnswered && !isFault;
    if (isUnreachable) this.unreachable++;
    this.#signal(peer, { step: isUnreachable ? 'failed' : 'busy', call: peer.call });
  }

  hangUp(peer: Peer): void {
    if (peer.state === 'calling') this.#signal(peer, { step: 'busy', call: peer.call });
    this.#view.close(peer);
  }

  #answer(id: TerminalId, call: number, want: Want, route: Route): void {
    const view = this.#view;
    const known = view.peers.get(id);
    if (id === view.config.id) return;
    view.known.hear([id], view.now);
    // When both call at once, the lower id's call stands.
    if (known?.state === 'calling' && known.madeBy === 'us' && view.config.id < id) return;
    const mayAnswer =
      !view.isBanned(id) &&
      (known ? this.#yields(known, route) : this.#count('them') < this.#maxAnswering) &&
      this.#answers.spend(view.now) &&
      (known || (view.hasRoomFor(want) && this.#makeRoom(want)));
    if (!mayAnswer) return this.#signal({ id, route }, { step: 'busy', call });
    if (known) view.close(known);
    this.#add({ id, madeBy: 'them', call, want, route, isBridge: false });
    view.emit({ type: 'connect', id, isCaller: false });
  }

  /** Only the server vouches for who rings, so a ring through the mesh never ends a link. */
  #yields(known: Peer, route: Route): boolean {
    if (known.state === 'calling') return known.madeBy !== 'adoption';
    return route.length === 0 && this.#view.now - known.since > CROSSED_MS;
  }

  #makeRoom(want: Want): boolean {
    const view = this.#view;
    const spare = view.isFull && want === 'urgent' ? view.draw(view.all('spare')) : undefined;
    if (spare) view.close(spare);
    return !view.isFull;
  }

  #count(madeBy: Peer['madeBy']): number {
    return this.#view.all('calling').filter((peer) => peer.madeBy === madeBy).length;
  }

  #add(call: Pick<Peer, 'id' | 'madeBy' | 'call' | 'want' | 'route' | 'isBridge'>): Peer {
    const peer: Peer = {
      state: 'calling',
      isAnswered: false,
      isDoubted: false,
      since: this.#view.now,
      askedAt: -Infinity,
      releasedAt: -Infinity,
      // Enough for a newcomer to make all its calls through this one link.
      bucket: new TokenBucket(300, 30),
      ...call,
    };
    this.#view.peers.set(peer.id, peer);
    return peer;
  }

  #signal({ id, route }: Pick<Peer, 'id' | 'route'>, signal: Signal): void {
    const view = this.#view;
    const [first, ...rest] = route;
    // An adopted connection had no call.
    if (signal.call < 0) return;
    if (first === undefined) view.emit({ type: 'signal', to: id, signal });
    else view.send(first, { kind: 'relay', path: [view.config.id], route: rest, signal });
  }
}
