import * as v from 'valibot';
import type { TerminalId } from '../core/packet.ts';
import { randomToken } from '../trust/bytes.ts';
import { BackOff } from './back-off.ts';
import { FAULTS, type CloseReason } from './link-protocol.ts';
import { Link, type Identity, type LinkEvents } from './link.ts';
import type { Connection } from './peer-channel.ts';

/** A terminal calls others until it has this many. Three random links each keep a crowd connected. */
export const WANTED_NEIGHBOURS = 3;
/** It answers calls up to this many, which leaves room for newcomers. Each costs battery. */
export const MAX_NEIGHBOURS = 8;

/** `call` tells one attempt from the next. With no `signal`, the sender has given that one up. */
const envelope = v.object({
  call: v.string(),
  signal: v.optional(v.looseObject({ type: v.optional(v.string()) })),
});

interface Call {
  id: string;
  isOurs: boolean;
  connection: Connection;
  link: Link;
}

export interface NeighboursOwner extends LinkEvents {
  connect(initiator: boolean, onSignal: (signal: unknown) => void): Connection;
  sendSignal(to: TerminalId, data: string): void;
}

/** Decides whom to link to, and sets the links up. There is at most one to each terminal. */
export class Neighbours {
  readonly #calls = new Map<TerminalId, Call>();
  readonly #backOff = new BackOff();
  #candidates: TerminalId[] = [];
  readonly #own: Identity;
  readonly #owner: NeighboursOwner;

  constructor(own: Identity, owner: NeighboursOwner) {
    this.#own = own;
    this.#owner = owner;
  }

  get wantsMore(): boolean {
    return this.#calls.size < WANTED_NEIGHBOURS;
  }

  /** Takes terminals that could be called, the best first. */
  meet(ids: readonly TerminalId[]): void {
    this.#candidates = ids.filter((id) => id !== this.#own.id);
    this.#callCandidates();
  }

  /** Makes a channel that is open already a link, in place of any other to that terminal. */
  adopt(connection: Connection, neighbour: TerminalId): void {
    const [oldest] = this.#calls.values();
    const isFull = this.#calls.size >= MAX_NEIGHBOURS;
    (this.#calls.get(neighbour) ?? (isFull ? oldest : undefined))?.link.close('closed');
    this.#link(connection, neighbour, randomToken(6), false);
  }

  /** A signal could not reach that terminal. A link that is up needs none. */
  unreachable(id: TerminalId): void {
    const link = this.#calls.get(id)?.link;
    if (link && !link.wasUp) link.close('lost');
  }

  onSignal(from: TerminalId, data: string): void {
    let message: v.InferOutput<typeof envelope>;
    try {
      message = v.parse(envelope, JSON.parse(data));
    } catch {
      return;
    }
    const { call: id, signal } = message;
    const call = this.#calls.get(from);
    if (call?.id === id) {
      if (signal) call.connection.signal(signal);
      else call.link.close('lost');
    } else if (signal?.type === 'offer') {
      this.#answer(from, id, signal);
    }
  }

  close(): void {
    this.#candidates = [];
    for (const { link } of this.#calls.values()) link.close('closed');
  }

  #answer(from: TerminalId, id: string, offer: unknown): void {
    const known = this.#calls.get(from);
    // When both call at once, the lower id's call stands.
    if (known?.isOurs && !known.link.wasUp && this.#own.id < from) return;
    const isFull = !known && this.#calls.size >= MAX_NEIGHBOURS;
    if (isFull || !this.#backOff.mayAnswer(from)) return this.#signal(from, id);
    known?.link.close('closed');
    this.#open(from, id, false)?.signal(offer);
  }

  #callCandidates(): void {
    while (this.wantsMore) {
      const id = this.#candidates.shift();
      if (id === undefined) return;
      if (!this.#calls.has(id) && this.#backOff.mayCall(id)) this.#open(id, randomToken(6), true);
    }
  }

  #open(neighbour: TerminalId, id: string, isOurs: boolean): Connection | undefined {
    const owner = this.#owner;
    let connection: Connection;
    try {
      connection = owner.connect(isOurs, (signal) => this.#signal(neighbour, id, signal));
    } catch {
      // The browser refuses more connections for now.
      this.#backOff.failed(neighbour);
      return undefined;
    }
    this.#link(connection, neighbour, id, isOurs);
    return connection;
  }

  #link(connection: Connection, neighbour: TerminalId, id: string, isOurs: boolean): void {
    const owner = this.#owner;
    const link = new Link(connection, this.#own, neighbour, {
      up: () => {
        this.#backOff.succeeded(neighbour);
        owner.up(link);
      },
      message: owner.message,
      close: (_link, reason) => this.#onClose(link, id, reason),
    });
    this.#calls.set(neighbour, { id, isOurs, connection, link });
  }

  #onClose(link: Link, id: string, reason: CloseReason): void {
    const { neighbour } = link;
    this.#calls.delete(neighbour);
    if (!link.wasUp) this.#signal(neighbour, id);
    this.#owner.close(link, reason);
    if (reason === 'closed') return;
    if (FAULTS.some((fault) => fault === reason)) this.#backOff.ban(neighbour);
    else this.#backOff.failed(neighbour);
    this.#callCandidates();
  }

  #signal(to: TerminalId, call: string, signal?: unknown): void {
    this.#owner.sendSignal(to, JSON.stringify({ call, signal }));
  }
}
