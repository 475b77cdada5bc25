import type { TerminalId } from '../terminal/packet.ts';
import type { TokenBucket } from '../limits/token-bucket.ts';
import { BackOff } from '../limits/back-off.ts';
import { BoundedMap } from '../limits/bounded-map.ts';
import type { MembershipConfig, MembershipEffect } from './boundary.ts';
import { KnownTerminals } from './known-terminals.ts';
import { HEADROOM, linksFor } from './limits.ts';
import type { MembershipMessage, Purpose } from './messages.ts';

/** Before another call to a terminal that could not be reached. */
const FIRST_WAIT_MS = 1000;
const LONGEST_WAIT_MS = 15_000;
/** A terminal that broke the protocol is neither called nor answered for this long. */
const BAN_MS = 10 * 60_000;
const MAX_BANS = 1024;

/** A link to another terminal, from the first ring until it closes. The state only ever moves on. */
export interface Link {
  id: TerminalId;
  state: 'calling' | 'spare' | 'neighbour';
  madeBy: 'us' | 'them' | 'adoption';
  call: number;
  purpose: Purpose;
  /** The way for signals: the terminals between, and then this one. Empty for the server. */
  route: readonly TerminalId[];
  /** Made to join what may be two islands, and not for want of links. */
  isBridge: boolean;
  isAnswered: boolean;
  isDoubted: boolean;
  /** When it entered its state, was last asked to be a neighbour, and was last asked to let go. */
  since: number;
  askedAt: number;
  releasedAt: number;
  bucket: TokenBucket;
}

/** What the parts of the protocol share: the links, the time, and the effects of this turn. */
export class View {
  readonly config: MembershipConfig;
  readonly links = new Map<TerminalId, Link>();
  readonly backOff = new BackOff(FIRST_WAIT_MS, LONGEST_WAIT_MS);
  /** Apart from the back-off, so that no number of failed calls pushes a ban out. */
  readonly #bannedUntil = new BoundedMap<TerminalId, number>(MAX_BANS);
  readonly known = new KnownTerminals();
  now = 0;
  wakeAt = Infinity;
  effects: MembershipEffect[] = [];

  constructor(config: MembershipConfig) {
    this.config = config;
  }

  /** Neighbours and spares together. */
  get linksWanted(): number {
    return linksFor(this.known.size);
  }

  get isFull(): boolean {
    return this.links.size >= this.config.maxLinks + HEADROOM;
  }

  /** Those in that state that are not in doubt, the oldest first. */
  all(state: Link['state']): Link[] {
    const found: Link[] = [];
    for (const link of this.links.values()) {
      if (link.state === state && !link.isDoubted) found.push(link);
    }
    return found;
  }

  hasRoomFor(purpose: Purpose): boolean {
    if (purpose === 'urgent') return true;
    const calls = this.all('calling').filter((link) => link.purpose !== 'spare');
    const neighbours = this.all('neighbour').length + calls.length;
    return !this.isFull && (purpose === 'spare' || neighbours < this.config.maxLinks);
  }

  mayCall(id: TerminalId): boolean {
    const isNew = id !== this.config.id && !this.links.has(id);
    return isNew && this.backOff.mayTry(id, this.now) && !this.isBanned(id);
  }

  ban(id: TerminalId): void {
    this.#bannedUntil.set(id, this.now + BAN_MS);
  }

  isBanned(id: TerminalId): boolean {
    return (this.#bannedUntil.get(id) ?? -Infinity) > this.now;
  }

  /** Whether that time has come. If not, the terminal will be woken then. */
  isDue(at: number): boolean {
    if (at > this.now) this.wakeAt = Math.min(this.wakeAt, at);
    return at <= this.now;
  }

  /** Takes one out of the list, at random. */
  draw<T>(items: T[]): T | undefined {
    return items.splice(Math.floor(this.config.random() * items.length), 1)[0];
  }

  emit(effect: MembershipEffect): void {
    this.effects.push(effect);
  }

  /** Dropped if there is no such link. */
  send(to: TerminalId | undefined, message: MembershipMessage): void {
    const link = to === undefined ? undefined : this.links.get(to);
    if (link && link.state !== 'calling') this.emit({ type: 'send', to: link.id, message });
  }

  close({ id }: Link): void {
    this.links.delete(id);
    this.emit({ type: 'close', id });
  }
}
