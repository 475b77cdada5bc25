import type { MembershipEffect, MembershipInput } from '../../core/membership/boundary.ts';
import { DEGREE } from '../../core/membership/limits.ts';
import { Membership } from '../../core/membership/membership.ts';
import { readMessage } from '../../core/membership/messages.ts';
import type { TerminalId } from '../../core/terminal/packet.ts';
import { Alarm } from '../alarm.ts';
import type { DormantConnections } from '../dormant/connections.ts';
import { isFault, type CloseReason } from '../link/messages.ts';
import { Link, PROBE_MS, type Identity, type LinkEvents } from '../link/link.ts';
import type { Connection } from '../link/peer-channel.ts';
import type { ToServer } from '../signaling/protocol.ts';

/** It hears of a link only once that is a neighbour, and never of a spare. */
export interface NeighboursOwner extends LinkEvents {
  /** Throws if the browser refuses another connection. */
  connect(initiator: boolean, onSignal: (signal: unknown) => void): Connection;
  dormant?: DormantConnections | undefined;
  toServer(message: ToServer): void;
  /** It must end in a `dialled`. */
  dial?(key: string): void;
  /** `seen` or `unreachable` may have changed. */
  changed(): void;
}

/** Drives the membership protocol with real links and real time. */
export class Neighbours {
  readonly membership: Membership;
  readonly #lines = new Map<TerminalId, { connection: Connection; link: Link }>();
  readonly #waiting: (() => void)[] = [];
  readonly #alarm = new Alarm(() => this.tell({ type: 'wake' }));
  #probedAt = -Infinity;
  readonly #own: Identity;
  readonly #owner: NeighboursOwner;

  constructor(own: Identity, owner: NeighboursOwner, degree = DEGREE) {
    this.#own = own;
    this.#owner = owner;
    this.membership = new Membership({
      ...degree,
      id: own.id,
      random: Math.random,
      dormancy: owner.dormant?.dormancy,
    });
  }

  /** Whether it may be about to have a neighbour again, with no signalling. */
  get isRejoining(): boolean {
    const isProbing = performance.now() - this.#probedAt < 1.2 * PROBE_MS;
    return isProbing || this.#owner.dormant?.isRestoring === true || this.membership.isRejoining;
  }

  /** The host has woken, or the network has changed. */
  resume(): void {
    if (this.#lines.size > 0) this.#probedAt = performance.now();
    for (const { link } of [...this.#lines.values()]) link.probe();
    this.tell({ type: 'resume' });
  }

  tell(input: MembershipInput): void {
    this.#inTurn(() => this.#handle(input));
  }

  adopt(connection: Connection, id: TerminalId, isBridge: boolean): void {
    this.#inTurn(() => {
      this.#handle({ type: 'adopt', id, isBridge });
      this.#attach(id, connection);
    });
  }

  holds(connection: Connection): boolean {
    return [...this.#lines.values()].some((line) => line.connection === connection);
  }

  /** An effect may cause an input, which must wait until the effects before it are all done. */
  #inTurn(task: () => void): void {
    const waiting = this.#waiting;
    if (waiting.push(task) > 1) return;
    for (; waiting[0]; waiting.shift()) {
      try {
        waiting[0]();
      } catch (error) {
        queueMicrotask(() => {
          throw error;
        });
      }
    }
    // After `leave` nothing is due, and no timer may keep a seed's process alive.
    if (this.membership.wakeAt === Infinity) this.#alarm.clear();
    else this.#alarm.set(this.membership.wakeAt, performance.now());
    this.#owner.changed();
  }

  #handle(input: MembershipInput): void {
    for (const effect of this.membership.handle(performance.now(), input)) this.#perform(effect);
  }

  #perform(effect: MembershipEffect): void {
    const owner = this.#owner;
    if (effect.type === 'find') return owner.toServer(effect);
    if (effect.type === 'connect') return this.#connect(effect.id, effect.isCaller);
    if (effect.type === 'signal') {
      return owner.toServer({ type: 'signal', to: effect.to, data: JSON.stringify(effect.signal) });
    }
    if (effect.type === 'attach') {
      const connection = owner.dormant?.take(effect.serial);
      return connection && this.#attach(effect.id, connection);
    }
    if ('serial' in effect) return owner.dormant?.perform(effect);
    if (effect.type === 'dial') return owner.dial?.(effect.key);
    const line = this.#lines.get(effect.type === 'send' ? effect.to : effect.id);
    if (!line) return;
    const { connection, link } = line;
    switch (effect.type) {
      case 'send':
        return void link.outbox.send({ type: 'membership', body: effect.message });
      case 'describe':
        try {
          return connection.signal(JSON.parse(effect.data));
        } catch {
          return link.close('lost');
        }
      case 'promote':
        link.isSpare = false;
        return owner.up(link);
      case 'close':
        this.#lines.delete(effect.id);
        return link.close('closed');
    }
  }

  #connect(id: TerminalId, isCaller: boolean): void {
    try {
      const connection: Connection = this.#owner.connect(isCaller, (signal) =>
        this.#inTurn(() => {
          if (this.#lines.get(id)?.connection !== connection) return;
          this.#handle({ type: 'described', id, data: JSON.stringify(signal) });
        }),
      );
      this.#attach(id, connection);
    } catch {
      this.tell({ type: 'closed', id, isFault: false });
    }
  }

  #attach(id: TerminalId, connection: Connection): void {
    const link = new Link(connection, this.#own, id, {
      up: () => this.tell({ type: 'up', id }),
      doubt: (_link, isDoubted) => this.tell({ type: 'doubt', id, isDoubted }),
      message: (_link, message, payload) => {
        if (message.type === 'membership') this.#onMessage(link, message.body);
        else if (link.isSpare) payload?.chunks.cancel();
        else this.#owner.message(link, message, payload);
      },
      close: (_link, reason) => this.#onClose(link, reason),
    });
    link.isSpare = true;
    this.#lines.set(id, { connection, link });
  }

  #onMessage(link: Link, body: unknown): void {
    const message = readMessage(body);
    if (message === 'malformed') link.close('bad-segment');
    else if (message !== 'unknown') this.tell({ type: 'message', from: link.neighbour, message });
  }

  #onClose(link: Link, reason: CloseReason): void {
    const id = link.neighbour;
    const isNews = this.#lines.get(id)?.link === link && this.#lines.delete(id);
    if (!link.isSpare) this.#owner.close(link, reason);
    // A terminal keeps its format and scheme for as long as its id, so a second call is no use.
    const isShunned = isFault(reason) || reason === 'incompatible';
    if (isNews) this.tell({ type: 'closed', id, isFault: isShunned });
  }
}
