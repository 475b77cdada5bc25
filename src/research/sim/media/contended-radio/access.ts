import type { Random } from '../../chance.ts';
import type { EventQueue } from '../../queue.ts';
import type { SimSettings } from '../../settings.ts';
import type { Task } from '../../task-heap.ts';
import type { Air, Signal } from './air.ts';
import {
  airMs,
  ANSWER_BYTES,
  DIFS_MS,
  FLIGHT_MS,
  MAC_BYTES,
  RTS_BYTES,
  SIFS_MS,
  SLOT_MS,
} from './timing.ts';

const FIRST_WINDOW_SLOTS = 32;
const LAST_WINDOW_SLOTS = 1024;
/** 802.11's retry limits: for a frame that opens an exchange, and for one that follows a CTS. */
const SHORT_TRIES = 7;
const LONG_TRIES = 4;

export interface Sendable {
  to: number | undefined;
  bytes: number;
}

export interface AccessEvents<F> {
  /** The node is free to send another frame. */
  next(node: number): F | undefined;
  /** The frame's first try begins. */
  began(node: number, frame: F): void;
  /** A broadcast has ended. */
  spread(signal: Signal, frame: F): void;
  /** Once for a unicast, however often it is repeated. */
  arrived(node: number, frame: F): void;
  /** No acknowledgement came, though the frame may have arrived. */
  failed(node: number, frame: F): void;
}

interface Sender<F> {
  readonly node: number;
  frame: F | undefined;
  shortTries: number;
  longTries: number;
  failures: number;
  hasArrived: boolean;
  /** The back-off that is left, and from when it counts down. */
  slots: number;
  countsFrom: number;
  /** It is in an exchange until then, and answers no other. */
  engagedUntil: number;
  readonly onDue: Task;
}

/** 802.11's distributed coordination function: back-off, RTS and CTS, acknowledgements and retries. */
export class Access<F extends Sendable> {
  readonly #senders: Sender<F>[];
  /** Those that are backing off. */
  readonly #contenders: Sender<F>[] = [];
  readonly #air: Air;
  readonly #clock: EventQueue;
  readonly #random: Random;
  readonly #settings: SimSettings;
  readonly #events: AccessEvents<F>;
  readonly #answerMs: number;

  constructor(
    parts: { air: Air; clock: EventQueue; random: Random; settings: SimSettings; nodes: number },
    events: AccessEvents<F>,
  ) {
    this.#air = parts.air;
    this.#clock = parts.clock;
    this.#random = parts.random;
    this.#settings = parts.settings;
    this.#events = events;
    this.#answerMs = airMs(ANSWER_BYTES, parts.settings.broadcastMegabits);
    this.#senders = Array.from({ length: parts.nodes }, (_, node) => {
      const sender: Sender<F> = {
        node,
        frame: undefined,
        shortTries: 0,
        longTries: 0,
        failures: 0,
        hasArrived: false,
        slots: 0,
        countsFrom: 0,
        engagedUntil: 0,
        onDue: () => this.#onDue(sender),
      };
      return sender;
    });
  }

  /** Takes the node's next frame, unless it is still busy with one. */
  wake(node: number): void {
    const sender = this.#senders[node] as Sender<F>;
    if (sender.frame) return;
    sender.frame = this.#events.next(node);
    if (!sender.frame) return;
    sender.shortTries = sender.longTries = sender.failures = 0;
    sender.hasArrived = false;
    this.#backOff(sender);
  }

  #backOff(sender: Sender<F>): void {
    const clock = this.#clock;
    const window = Math.min(FIRST_WINDOW_SLOTS * 2 ** sender.failures, LAST_WINDOW_SLOTS) - 1;
    const idleAt = Math.max(this.#air.idleAt(sender.node, clock.now), sender.engagedUntil);
    sender.slots = Math.floor(window * this.#random());
    sender.countsFrom = idleAt + DIFS_MS;
    this.#contenders.push(sender);
    clock.at(dueAt(sender), sender.onDue);
  }

  /** A back-off that was frozen meanwhile ends later, and its timer is simply set again. */
  #onDue(sender: Sender<F>): void {
    const clock = this.#clock;
    if (dueAt(sender) > clock.now) return clock.at(dueAt(sender), sender.onDue);
    const contenders = this.#contenders;
    const last = contenders.pop() as Sender<F>;
    if (last !== sender) contenders[contenders.indexOf(sender)] = last;

    const frame = sender.frame as F;
    if (sender.failures === 0) this.#events.began(sender.node, frame);
    if (frame.to === undefined) this.#broadcast(sender, frame);
    else if (this.#settings.rtsCts) this.#reserve(sender, frame, frame.to);
    else this.#sendData(sender, frame, frame.to, clock.now);
  }

  #broadcast(sender: Sender<F>, frame: F): void {
    const ms = airMs(MAC_BYTES + frame.bytes, this.#settings.broadcastMegabits);
    const signal = this.#transmit(sender.node, undefined, this.#clock.now, ms, 0);
    this.#clock.at(signal.endsAt, () => {
      this.#finish(sender);
      this.#events.spread(signal, frame);
    });
  }

  #reserve(sender: Sender<F>, frame: F, to: number): void {
    const [clock, air, answerMs] = [this.#clock, this.#air, this.#answerMs];
    const restMs = SIFS_MS + this.#dataMs(frame) + SIFS_MS + answerMs;
    const rtsMs = airMs(RTS_BYTES, this.#settings.broadcastMegabits);
    const rts = this.#transmit(sender.node, to, clock.now, rtsMs, SIFS_MS + answerMs + restMs);
    sender.engagedUntil = rts.endsAt + SIFS_MS + answerMs;
    clock.at(rts.endsAt, () => {
      const receiver = this.#senders[to] as Sender<F>;
      const answerAt = clock.now + SIFS_MS;
      const isClear =
        air.isRead(rts, to) &&
        receiver.engagedUntil <= answerAt &&
        air.idleAt(to, clock.now) <= answerAt;
      const cts = isClear && this.#transmit(to, sender.node, answerAt, answerMs, restMs);
      if (cts) this.#engage(receiver, cts.reservedUntil - answerMs - SIFS_MS);
      clock.at(sender.engagedUntil, () => {
        if (!cts || !air.isRead(cts, sender.node))
          return this.#retry(sender, ++sender.shortTries < SHORT_TRIES);
        sender.shortTries = 0;
        this.#sendData(sender, frame, to, clock.now + SIFS_MS);
      });
    });
  }

  #sendData(sender: Sender<F>, frame: F, to: number, startsAt: number): void {
    const [clock, air, answerMs] = [this.#clock, this.#air, this.#answerMs];
    const data = this.#transmit(sender.node, to, startsAt, this.#dataMs(frame), SIFS_MS + answerMs);
    sender.engagedUntil = data.reservedUntil;
    clock.at(data.endsAt, () => {
      const ack =
        air.isRead(data, to) && this.#transmit(to, sender.node, clock.now + SIFS_MS, answerMs, 0);
      clock.at(data.reservedUntil, () => {
        if (ack && air.isRead(ack, sender.node)) return this.#finish(sender);
        const tries = this.#settings.rtsCts ? LONG_TRIES : SHORT_TRIES;
        this.#retry(sender, ++sender.longTries < tries);
      });
      if (!ack || sender.hasArrived) return;
      sender.hasArrived = true;
      this.#events.arrived(sender.node, frame);
    });
  }

  #retry(sender: Sender<F>, mayTryAgain: boolean): void {
    sender.failures++;
    if (mayTryAgain) return this.#backOff(sender);
    // First, so that routing can take back what else waits for that neighbour.
    this.#events.failed(sender.node, sender.frame as F);
    this.#finish(sender);
  }

  #finish(sender: Sender<F>): void {
    sender.frame = undefined;
    this.wake(sender.node);
  }

  /** A node that has sent a CTS holds its own frames back until the data has had time to come. */
  #engage(receiver: Sender<F>, until: number): void {
    receiver.engagedUntil = until;
    receiver.countsFrom = Math.max(receiver.countsFrom, until + DIFS_MS);
  }

  #dataMs({ bytes }: F): number {
    return airMs(MAC_BYTES + bytes, this.#settings.megabits);
  }

  /** Puts a signal on the air, and freezes the back-off of those who sense it in time. */
  #transmit(
    from: number,
    to: number | undefined,
    startsAt: number,
    ms: number,
    reservedMs: number,
  ): Signal {
    const endsAt = startsAt + ms;
    const reservedUntil = endsAt + reservedMs;
    const signal: Signal = { from, to, startsAt, endsAt, reservedUntil, rivals: undefined };
    this.#air.add(signal, this.#clock.now);
    for (const other of this.#contenders) {
      if (dueAt(other) <= startsAt + FLIGHT_MS && other.node !== from) continue;
      const heldUntil = this.#air.holds(signal, other.node);
      if (heldUntil === 0) continue;
      const counted = Math.floor((startsAt - other.countsFrom) / SLOT_MS + 1e-3);
      if (counted > 0) other.slots = Math.max(0, other.slots - counted);
      other.countsFrom = Math.max(other.countsFrom, heldUntil + DIFS_MS);
    }
    return signal;
  }
}

const dueAt = ({ countsFrom, slots }: Sender<unknown>): number => countsFrom + slots * SLOT_MS;
