import type { TerminalId } from '../terminal/packet.ts';
import { TokenBucket } from '../limits/token-bucket.ts';
import { MAX_DESCRIPTION_CHARS } from './limits.ts';
import { FORWARDED_SIGNAL, type Signal, type Purpose } from './messages.ts';
import type { Link, View } from './view.ts';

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

  place(id: TerminalId, purpose: Purpose, route: Route = [], isBridge = false): void {
    const view = this.#view;
    if (!this.#makeRoom(purpose)) return;
    const call = Math.floor(view.config.random() * 2 ** 32);
    const link = this.#add({ id, madeBy: 'us', call, purpose, route, isBridge });
    this.#signal(link, { step: 'ring', call, want: purpose });
    view.emit({ type: 'connect', id, isCaller: true });
  }

  /** Always finds room. */
  adopt(id: TerminalId, isBridge: boolean, purpose: Purpose = 'urgent'): void {
    const view = this.#view;
    const [oldest] = view.links.values();
    const displaced = view.links.get(id) ?? (this.#makeRoom('urgent') ? undefined : oldest);
    if (displaced) this.hangUp(displaced);
    this.#add({ id, madeBy: 'adoption', call: -1, purpose, route: [], isBridge });
  }

  describe(link: Link, data: string): void {
    if (data.length > MAX_DESCRIPTION_CHARS) return;
    this.#signal(link, { step: 'describe', call: link.call, data });
  }

  /** `route` leads back to the sender. */
  receive(from: TerminalId, signal: Signal, route: Route): void {
    const view = this.#view;
    const link = view.links.get(from);
    if (link?.call !== signal.call) {
      if (signal.step === 'ring') this.#answer(from, signal.call, signal.want, route);
    } else if (signal.step === 'describe') {
      link.isAnswered = true;
      view.emit({ type: 'describe', id: from, data: signal.data });
    } else if (signal.step !== 'ring' && link.state === 'calling') {
      if (signal.step === 'busy') this.wasRefused = true;
      else this.unreachable++;
      view.backOff.failed(from, view.now);
      view.close(link);
    }
  }

  succeeded(link: Link): void {
    link.state = 'spare';
    link.since = this.#view.now;
    this.unreachable = 0;
    this.wasRefused = false;
    this.#view.backOff.succeeded(link.id);
  }

  /** Our end of a call has given up. If the far end is at fault, the network is not to blame. */
  failed(link: Link, isFault = false): void {
    const isUnreachable = link.isAnswered && !isFault;
    if (isUnreachable) this.unreachable++;
    this.#signal(link, { step: isUnreachable ? 'failed' : 'busy', call: link.call });
  }

  hangUp(link: Link): void {
    if (link.state === 'calling') this.#signal(link, { step: 'busy', call: link.call });
    this.#view.close(link);
  }

  #answer(id: TerminalId, call: number, purpose: Purpose, route: Route): void {
    const view = this.#view;
    const known = view.links.get(id);
    if (id === view.config.id) return;
    view.known.hear([id], view.now);
    // When both call at once, the lower id's call stands.
    if (known?.state === 'calling' && known.madeBy === 'us' && view.config.id < id) return;
    const mayAnswer =
      !view.isBanned(id) &&
      (known ? this.#yields(known, route) : this.#count('them') < this.#maxAnswering) &&
      this.#answers.spend(view.now) &&
      (known || (view.hasRoomFor(purpose) && this.#makeRoom(purpose)));
    if (!mayAnswer) return this.#signal({ id, route }, { step: 'busy', call });
    if (known) view.close(known);
    this.#add({ id, madeBy: 'them', call, purpose, route, isBridge: false });
    view.emit({ type: 'connect', id, isCaller: false });
  }

  /** Only the server vouches for who rings, so a ring through the mesh never ends a link. */
  #yields(known: Link, route: Route): boolean {
    if (known.state === 'calling') return known.madeBy !== 'adoption';
    return route.length === 0 && this.#view.now - known.since > CROSSED_MS;
  }

  #makeRoom(purpose: Purpose): boolean {
    const view = this.#view;
    const spare = view.isFull && purpose === 'urgent' ? view.draw(view.all('spare')) : undefined;
    if (spare) view.close(spare);
    return !view.isFull;
  }

  #count(madeBy: Link['madeBy']): number {
    return this.#view.all('calling').filter((link) => link.madeBy === madeBy).length;
  }

  #add(call: Pick<Link, 'id' | 'madeBy' | 'call' | 'purpose' | 'route' | 'isBridge'>): Link {
    const link: Link = {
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
    this.#view.links.set(link.id, link);
    return link;
  }

  #signal({ id, route }: Pick<Link, 'id' | 'route'>, signal: Signal): void {
    const view = this.#view;
    const [first, ...rest] = route;
    // An adopted connection had no call.
    if (signal.call < 0) return;
    if (first === undefined) view.emit({ type: 'signal', to: id, signal });
    else view.send(first, { kind: FORWARDED_SIGNAL, path: [view.config.id], route: rest, signal });
  }
}
