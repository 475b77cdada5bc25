import { TokenBucket } from '../limits/token-bucket.ts';
import type { TerminalId } from '../terminal/packet.ts';
import type { MembershipInput } from './boundary.ts';
import { DORMANT, MAX_DESCRIPTION_CHARS, MAX_STEPS } from './limits.ts';
import type { MessageOf } from './messages.ts';
import type { Link, View } from './view.ts';

/** For the three messages that make a connection, and for both ends to find their addresses. */
const EXCHANGE_MS = 15_000;
/** Between walks. A phone is looked at for under a minute, and must fill its stock in that time. */
const FIRST_WALK_MS = 400;
const LONGEST_WALK_MS = 120_000;
/** A walk's connection may take the place of one this old, whose far end may well have gone home. */
const REPLACEABLE_MS = 3_600_000;

/** Our end of a connection whose descriptions have been exchanged, and whose addresses are unused. */
export interface Dormant {
  serial: number;
  /** The far end's id when it was made. A reload gives it another. */
  id: TerminalId;
  madeAt: number;
  /** When it was last activated, or else made. */
  triedAt: number;
  /** False if the far end cannot be called, and will only call. */
  isCallable: boolean;
  /** It was stored by an earlier page, so the far end has our old address. */
  isRestored?: boolean;
  /** Until it is whole: the way to the far end and, when answering, the serial of its offer. */
  exchange?: { route: readonly TerminalId[]; answers?: number } | undefined;
}

/** Whether the offer is ours, and has had no answer. */
const awaitsAnswer = ({ exchange }: Dormant): boolean =>
  exchange !== undefined && exchange.answers === undefined;

/**
 * Builds up a bounded stock of dormant connections: one beside each link, and others to terminals
 * that walks find. Either end can open one later with no signalling, and each is used only once.
 */
export class DormantStock {
  /** By serial, the oldest first. */
  readonly all = new Map<number, Dormant>();
  /** Each costs about 20 ms of processor time, and strangers can ask for one. */
  readonly #bucket = new TokenBucket(24, 4);
  /** The links whose far end we have asked, and that has yet to offer. */
  readonly #asked = new WeakSet<Link>();
  #walksOut = 0;
  #walkAt = 0;
  #walkMs = FIRST_WALK_MS;
  readonly #view: View;

  constructor(view: View) {
    this.#view = view;
  }

  get #canWait(): boolean {
    return this.#view.config.dormancy === 'waits';
  }

  restore(stored: Extract<MembershipInput, { type: 'restored' }>['connections']): void {
    for (const { serial, id, ageMs } of stored) {
      const madeAt = this.#view.now - ageMs;
      this.all.set(serial, {
        serial,
        id,
        madeAt,
        triedAt: -Infinity,
        isCallable: true,
        isRestored: true,
      });
    }
  }

  to(id: TerminalId): Dormant | undefined {
    for (const dormant of this.all.values()) if (dormant.id === id) return dormant;
    return undefined;
  }

  /** A new link gets a connection beside it, which stands in for it after a lock or a reload. */
  onUp(link: Link): void {
    const view = this.#view;
    this.#walkSoon();
    const held = this.to(link.id);
    if (!view.config.dormancy || (held && !held.isRestored)) return;
    this.#asked.add(link);
    this.#seek(link.id, { isWalk: false });
  }

  /** The first terminal on a walk that has no connection to the seeker offers one. */
  onSeek(seek: MessageOf<'dormant-seek'>): void {
    const view = this.#view;
    const { path, isWalk, canWait } = seek;
    const seeker = path[0] as TerminalId;
    // When both ends of a link ask at once, the lower id's question stands.
    const link = isWalk ? undefined : view.links.get(seeker);
    if (link && this.#asked.has(link) && view.config.id < seeker) return;
    if (link) this.#asked.delete(link);
    const isDirect = !isWalk && path.length === 1;
    // The ends of a link see to theirs directly, and a walk's would cross with it.
    const isOfUse =
      view.config.dormancy && (canWait || this.#canWait) && isDirect === view.links.has(seeker);
    if (isOfUse && this.#begin(seeker, isDirect, canWait, { route: path.toReversed() })) return;
    if (isWalk && path.length < MAX_STEPS)
      view.send(this.#onward(path), { ...seek, path: [...path, view.config.id] });
  }

  onOffer({ path, serial, canWait, description }: MessageOf<'dormant-offer'>): void {
    const offerer = path[0] as TerminalId;
    const link = path.length === 1 ? this.#view.links.get(offerer) : undefined;
    const isDirect = link !== undefined && this.#asked.delete(link);
    if (!isDirect && this.#walksOut === 0) return;
    if (!isDirect) {
      this.#walksOut--;
      this.#walkSoon();
      // When two walks' offers cross, the lower id's stands.
      const held = this.to(offerer);
      if (held && awaitsAnswer(held) && offerer < this.#view.config.id) this.discard(held);
    }
    this.#begin(
      offerer,
      isDirect,
      canWait,
      { route: path.toReversed(), answers: serial },
      description,
    );
  }

  onAnswer({ path, serial, description: answer }: MessageOf<'dormant-answer'>): void {
    const dormant = this.all.get(serial);
    if (!dormant || !awaitsAnswer(dormant) || dormant.id !== path[0]) return;
    dormant.exchange = undefined;
    this.#view.emit({ type: 'complete', serial, answer });
  }

  onPrepared(serial: number, description: string): void {
    const view = this.#view;
    const dormant = this.all.get(serial);
    if (!dormant?.exchange) return;
    if (description.length > MAX_DESCRIPTION_CHARS) return this.discard(dormant);
    const {
      answers,
      route: [first, ...route],
    } = dormant.exchange;
    const way = { path: [view.config.id], route, description };
    if (answers === undefined)
      return view.send(first, { kind: 'dormant-offer', ...way, serial, canWait: this.#canWait });
    dormant.exchange = undefined;
    view.send(first, { kind: 'dormant-answer', ...way, serial: answers });
  }

  discard(dormant: Dormant | undefined): void {
    if (dormant && this.all.delete(dormant.serial))
      this.#view.emit({ type: 'discard', serial: dormant.serial });
  }

  /** Runs after every input. */
  update(): void {
    const view = this.#view;
    if (!view.config.dormancy) return;
    for (const dormant of this.all.values()) {
      const lifeMs = dormant.exchange ? EXCHANGE_MS : DORMANT.lifeMs;
      if (view.isDue(dormant.madeAt + lifeMs)) this.discard(dormant);
    }
    if (view.links.size === 0 || !this.#hasRoom() || !view.isDue(this.#walkAt)) return;
    const first = this.#onward([]);
    if (first === undefined) return;
    this.#walksOut = Math.min(this.#walksOut + 1, 4);
    this.#seek(first, { isWalk: true });
    view.isDue((this.#walkAt = view.now + this.#walkMs));
    // A walk that finds someone sets this back.
    this.#walkMs = Math.min(LONGEST_WALK_MS, 1.3 * this.#walkMs);
  }

  #seek(through: TerminalId, { isWalk }: { isWalk: boolean }): void {
    const path = [this.#view.config.id];
    this.#view.send(through, { kind: 'dormant-seek', path, isWalk, canWait: this.#canWait });
  }

  #walkSoon(): void {
    this.#walkMs = FIRST_WALK_MS;
    this.#walkAt = Math.min(this.#walkAt, this.#view.now + FIRST_WALK_MS);
  }

  /** False if it is refused. Only a link's own far end may replace the connection in its name. */
  #begin(
    id: TerminalId,
    isDirect: boolean,
    isCallable: boolean,
    exchange: Dormant['exchange'],
    offer?: string,
  ): boolean {
    const view = this.#view;
    const held = this.to(id);
    if ((!isDirect && (held || !this.#hasRoom())) || view.isBanned(id)) return false;
    if (!this.#bucket.spend(view.now)) return false;
    this.discard(held);
    if (this.all.size >= (isDirect ? DORMANT.most : DORMANT.wanted)) this.discard(this.#oldest());
    const serial = Math.floor(view.config.random() * 2 ** 48);
    this.all.set(serial, { serial, id, madeAt: view.now, triedAt: view.now, isCallable, exchange });
    view.emit({ type: 'prepare', serial, id, isCallable, offer });
    return true;
  }

  #hasRoom(): boolean {
    if (this.all.size < DORMANT.wanted) return true;
    return this.#view.isDue((this.#oldest()?.madeAt ?? Infinity) + REPLACEABLE_MS);
  }

  /** Of those that stand beside no link. */
  #oldest(): Dormant | undefined {
    for (const dormant of this.all.values()) if (!this.#view.links.has(dormant.id)) return dormant;
    return undefined;
  }

  #onward(path: readonly TerminalId[]): TerminalId | undefined {
    const view = this.#view;
    const open = [...view.all('neighbour'), ...view.all('spare')];
    return view.draw(open.filter(({ id }) => !path.includes(id)))?.id;
  }
}
