import { isOneSite } from '../../content/site-addresses.ts';
import { TokenBucket } from '../../core/limits/token-bucket.ts';
import { SILENCE } from '../../core/membership/limits.ts';
import type { TerminalId } from '../../core/terminal/packet.ts';
import type { Channel } from './channel.ts';
import { SegmentReader } from './segments.ts';
import { Inbox, type IncomingPayload } from './inbox.ts';
import {
  costOf,
  MESSAGE_RATES,
  readLinkMessage,
  WIRE_FORMAT,
  type CloseReason,
  type LinkMessage,
} from './messages.ts';
import { Outbox } from './outbox.ts';
import { RECEIPT_BYTES } from './send-window.ts';

/** A neighbour that answers pings but takes no payload for this long holds our memory for nothing. */
export const RECEIPT_SECONDS = 30;

/** An answer on a LAN takes a few milliseconds. A wrong doubt costs only a new connection. */
export const PROBE_MS = 300;
/** For a neighbour to show that it is awake, and so to blame. */
const BLAME_MS = 1000;

/**
 * After a run of lost packets SCTP waits ever longer, and a link can be silent for this many seconds
 * in the middle of a transfer while its path still works.
 */
const LOSSY_SECONDS = 60;
/** A link that has brought this much within that time is slow, and does not merely drip. */
const MOVING = { bytes: 8 * 1024, ms: 10_000 };
/** A wait is renewed this often at most, since a neighbour may keep a link busy with something else. */
const MAX_RENEWALS = 18;

/** A link that carries only these is not in use. */
const IDLE_TALK = new Set(['ping', 'pong', 'membership']);
/** Between the ticks of a link at rest, until a ping is due. */
const REST_TICK_SECONDS = 5;

/** What both ends must agree on, and who this end is. */
export interface Identity {
  site: string;
  scheme: string;
  id: TerminalId;
  /** Of the site. With none, it links with a terminal at any. */
  addresses?: string[] | undefined;
}

export interface LinkEvents {
  up(link: Link): void;
  /** The listener must read the payload or cancel it. */
  message(link: Link, message: LinkMessage, payload: IncomingPayload | undefined): void;
  /** The far end has missed two pings, or has been heard again since. */
  doubt?(link: Link, isDoubted: boolean): void;
  /** Exactly once, whether or not it came up. */
  close(link: Link, reason: CloseReason): void;
}

/** The conversation with one neighbour: a greeting, then messages and payloads, and pings. */
export class Link {
  readonly neighbour: TerminalId;
  readonly outbox: Outbox;
  /** Stays true after the link has closed. */
  wasUp = false;
  /** A spare link carries nothing, and is pinged less often. */
  isSpare = false;
  /** It has been asked for a block that it has not yet sent. */
  isOwedPayload = false;
  #isClosed = false;
  #hasGreeted = false;
  #isDoubted = false;
  #heardAt = performance.now();
  #blame: CloseReason | undefined;
  /** Of chunk segments: all that came, and how many the far end has been told of. */
  #receivedBytes = 0;
  #receiptedBytes = 0;
  /** Seconds, counted in ticks so that our own tab's freeze is not blamed on the far end. */
  #silentTicks = 0;
  #unreceiptedTicks = 0;
  #unusedTicks = 0;
  #isResting = false;
  #moved = { at: -Infinity, bytes: 0 };
  readonly #bucket = new TokenBucket(MESSAGE_RATES.taken.burst, MESSAGE_RATES.taken.perSecond);
  readonly #inbox = new Inbox({
    cancel: (id) => this.outbox.send({ type: 'cancel', id }),
    badChunk: () => this.close('bad-segment'),
  });
  readonly #reader = new SegmentReader();
  #tickSeconds = 1;
  #ticker = setInterval(() => this.#tick(), 1000);
  readonly #channel: Channel;
  readonly #own: Identity;
  readonly #events: LinkEvents;

  constructor(channel: Channel, own: Identity, neighbour: TerminalId, events: LinkEvents) {
    this.neighbour = neighbour;
    this.outbox = new Outbox(channel, ({ type }) => IDLE_TALK.has(type) || this.#use());
    this.#channel = channel;
    this.#own = own;
    this.#events = events;
    channel.listen({
      open: () => this.#greet(),
      segment: (segment) => this.#onSegment(segment),
      drain: () => this.outbox.drain(),
      close: () => this.close('lost'),
    });
  }

  /** Payloads are coming, however slowly, or are only held up by lost packets. */
  get isMoving(): boolean {
    const isHeldUp = this.#silentTicks > SILENCE.ping && this.#mayBeLossy;
    return !this.#isClosed && (isHeldUp || performance.now() - this.#moved.at < MOVING.ms);
  }

  /** Calls `then` after `ms`, or later if the link is still moving. The result calls it off. */
  afterStall(ms: number, then: () => void): () => void {
    let renewals = 0;
    const look = (): void => {
      if (this.isMoving && renewals++ < MAX_RENEWALS) timer = setTimeout(look, ms);
      else then();
    };
    let timer = setTimeout(look, ms);
    return () => clearTimeout(timer);
  }

  close(reason: CloseReason): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    clearInterval(this.#ticker);
    this.outbox.close();
    this.#inbox.close();
    this.#channel.close();
    this.#events.close(this, reason);
  }

  /** After this end may have been asleep, finds out quickly whether the far end is still there. */
  probe(): void {
    if (!this.wasUp) return;
    const heardAt = this.#heardAt;
    const isLate = performance.now() - heardAt >= 1000 * (SILENCE.dead + this.#slack);
    this.#use();
    const doubt = (): void => {
      if (this.#isClosed || this.#heardAt !== heardAt) return;
      this.#silentTicks = Math.max(this.#silentTicks, SILENCE.doubt + this.#slack);
      this.#setDoubted(true);
    };
    this.outbox.send({ type: 'ping' });
    if (isLate) doubt();
    else setTimeout(doubt, PROBE_MS);
  }

  /** Closes it for a fault of omission. A far end that has only gone to sleep is at no fault. */
  closeIfAwake(reason: CloseReason): void {
    if (this.#blame) return;
    this.#blame = reason;
    setTimeout(() => this.close('silent'), BLAME_MS);
    this.outbox.send({ type: 'ping' });
  }

  #greet(): void {
    if (this.#hasGreeted) return;
    this.#hasGreeted = true;
    this.outbox.send({ type: 'hello', format: WIRE_FORMAT, ...this.#own });
  }

  #onSegment(segment: Uint8Array): void {
    if (this.#isClosed) return;
    if (this.#blame) return this.close(this.#blame);
    this.#heardAt = performance.now();
    if (this.wasUp) this.#silentTicks = 0;
    this.#setDoubted(false);
    const decoded = this.#reader.read(segment);
    // Payloads have bounds of their own, but a chunk of a few bytes costs as much as a message.
    const cost = decoded.type === 'chunk' ? Number(segment.length < 1024) : costOf(segment);
    if (!this.#bucket.spend(performance.now(), cost)) return this.close('flood');
    if (decoded.type === 'incomplete') return;
    if (decoded.type === 'chunk' && this.wasUp && this.#inbox.add(decoded)) {
      this.#use();
      this.#receivedBytes += segment.length;
      if (this.#receivedBytes - this.#moved.bytes >= MOVING.bytes)
        this.#moved = { at: performance.now(), bytes: this.#receivedBytes };
      return this.#sendReceipt(RECEIPT_BYTES);
    }
    const message = decoded.type === 'message' ? readLinkMessage(decoded.message) : 'malformed';
    if (message === 'malformed') this.close('bad-segment');
    else if (message !== 'unknown') this.#onMessage(message);
  }

  #onMessage(message: LinkMessage): void {
    if (this.wasUp === (message.type === 'hello')) return this.close('bad-segment');
    if (!IDLE_TALK.has(message.type)) this.#use();
    switch (message.type) {
      case 'hello':
        return this.#onHello(message);
      case 'ping':
        return void this.outbox.send({ type: 'pong' });
      case 'pong':
        return;
      case 'receipt':
        this.#unreceiptedTicks = 0;
        if (!this.outbox.noteReceipt(message.total)) this.close('bad-segment');
        return;
      case 'cancel':
        return this.outbox.cancel(message.id);
      case 'abort':
        return this.#inbox.abort(message.id);
      default: {
        const header = 'payload' in message ? message.payload : undefined;
        const payload = header && this.#inbox.open(header);
        if (payload === false) this.close('bad-segment');
        else this.#events.message(this, message, payload);
      }
    }
  }

  #onHello(hello: Extract<LinkMessage, { type: 'hello' }>): void {
    const { format, site, scheme, id, addresses } = hello;
    const own = this.#own;
    const agrees = format === WIRE_FORMAT && site === own.site && scheme === own.scheme;
    // The far end learns from this greeting that it need not call again.
    this.#greet();
    if (!agrees || id !== this.neighbour || !isOneSite(addresses, own.addresses))
      return this.close('incompatible');
    this.wasUp = true;
    this.#silentTicks = 0;
    this.#events.up(this);
  }

  get #isBusy(): boolean {
    return this.#inbox.isExpecting || this.outbox.isOwedReceipt || this.isOwedPayload;
  }

  get #slack(): number {
    return this.wasUp && (this.isSpare || this.#isResting) ? SILENCE.spare : 0;
  }

  get #mayBeLossy(): boolean {
    return this.#isBusy && this.#channel.isPathUp === true && this.#silentTicks < LOSSY_SECONDS;
  }

  /** Ends a rest. Its silence was allowed, so the far end is pinged before it is doubted. */
  #use(): void {
    this.#unusedTicks = 0;
    if (!this.#isResting) return;
    this.#isResting = false;
    const silent = this.#silentTicks;
    if (!this.isSpare)
      this.#silentTicks = Math.max(Math.min(silent, SILENCE.ping - 1), silent - SILENCE.spare);
    this.#tickEvery(1);
  }

  #tickEvery(seconds: number): void {
    if (seconds === this.#tickSeconds || this.#isClosed) return;
    this.#tickSeconds = seconds;
    clearInterval(this.#ticker);
    this.#ticker = setInterval(() => this.#tick(), 1000 * seconds);
  }

  #tick(): void {
    this.#silentTicks += this.#tickSeconds;
    this.#unusedTicks += this.#tickSeconds;
    // ICE's own checks notice a phone that has left the network, at no further cost.
    if (this.#isBusy || this.#channel.isPathUp === false) this.#use();
    this.#isResting = this.#unusedTicks >= SILENCE.rest;
    const silence = this.#silentTicks - this.#slack;
    const mayDoze = this.#isResting && silence + REST_TICK_SECONDS <= SILENCE.ping;
    this.#tickEvery(mayDoze ? REST_TICK_SECONDS : 1);
    if (silence > SILENCE.ping && this.#mayBeLossy) return this.#sendReceipt(1);
    this.#inbox.tick();
    if (silence >= (this.wasUp ? SILENCE.dead : SILENCE.connect)) return this.close('silent');
    if (!this.wasUp) return;
    if (this.outbox.isOwedReceipt && ++this.#unreceiptedTicks >= RECEIPT_SECONDS)
      return this.close('silent');
    // A sender's pings wait behind its payload, so on a slow link it must hear from us unasked.
    this.#sendReceipt(1);
    if (silence >= SILENCE.ping) this.outbox.send({ type: 'ping' });
    if (silence >= SILENCE.doubt) this.#setDoubted(true);
  }

  #sendReceipt(leastBytes: number): void {
    const total = this.#receivedBytes;
    if (total - this.#receiptedBytes < leastBytes) return;
    if (this.outbox.send({ type: 'receipt', total })) this.#receiptedBytes = total;
  }

  #setDoubted(isDoubted: boolean): void {
    if (this.#isDoubted === isDoubted) return;
    this.#isDoubted = isDoubted;
    this.#events.doubt?.(this, isDoubted);
  }
}
