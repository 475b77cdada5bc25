import * as v from 'valibot';
import type { TerminalId } from '../../core/terminal/packet.ts';
import type { Connection } from '../link/peer-channel.ts';
import type { Link } from '../link/link.ts';
import { isFault, type CloseReason } from '../link/messages.ts';
import type { LinkProtocol } from './table.ts';
import { terminalId } from '../signaling/protocol.ts';

/** Longer than a tab takes to notice that its leader has frozen, and to take over. */
const LINGER_MS = 20_000;
const RETRY_MS = 5000;
/** A standby channel is silent until its caller leads. Any segment says that it now does. */
const TAKE_OVER = Uint8Array.of(0xff);

const standbyMessage = v.object({
  /** The id that the caller will have as leader. */
  successor: terminalId,
  isFromCaller: v.boolean(),
  signal: v.looseObject({ type: v.optional(v.string()) }),
});

export type StandbyMessage = v.InferOutput<typeof standbyMessage>;
type Signal = StandbyMessage['signal'];

export interface StandbyOwner {
  /** Throws if the browser refuses another connection. */
  connect(initiator: boolean, onSignal: (signal: unknown) => void): Connection;
  /** Over the link between the two leaders. */
  send(neighbour: TerminalId, message: StandbyMessage): void;
}

const ignore = (): void => undefined;

/** In the tab that is next to lead: a standby channel to each of the leader's neighbours. */
export class StandbyCalls {
  readonly id: TerminalId;
  readonly #calls = new Map<TerminalId, { connection: Connection; isOpen: boolean }>();
  readonly #owner: StandbyOwner;
  #neighbours: readonly TerminalId[] = [];
  #retry: ReturnType<typeof setTimeout> | undefined;

  constructor(id: TerminalId, owner: StandbyOwner) {
    this.id = id;
    this.#owner = owner;
  }

  get openCount(): number {
    return [...this.#calls.values()].filter(({ isOpen }) => isOpen).length;
  }

  follow(neighbours: readonly TerminalId[]): void {
    this.#neighbours = neighbours;
    for (const [id, { connection }] of this.#calls) {
      if (!neighbours.includes(id)) connection.close();
    }
    if (this.#retry !== undefined) return;
    for (const id of neighbours) if (!this.#calls.has(id)) this.#call(id);
  }

  onMessage(neighbour: TerminalId, { successor, signal }: StandbyMessage): void {
    if (successor === this.id) this.#calls.get(neighbour)?.connection.signal(signal);
  }

  /** Gives the open channels to this tab's own terminal, and closes the rest. */
  takeOver(adopt: (connection: Connection, neighbour: TerminalId) => void): void {
    for (const [neighbour, { connection, isOpen }] of this.#calls) {
      if (!isOpen) continue;
      this.#calls.delete(neighbour);
      connection.send(TAKE_OVER);
      adopt(connection, neighbour);
    }
    this.follow([]);
  }

  #call(neighbour: TerminalId): void {
    const close = (): void => {
      this.#calls.delete(neighbour);
      if (!this.#neighbours.includes(neighbour)) return;
      this.#retry ??= setTimeout(() => {
        this.#retry = undefined;
        this.follow(this.#neighbours);
      }, RETRY_MS);
    };
    try {
      const connection = this.#owner.connect(true, (signal) =>
        this.#owner.send(neighbour, {
          successor: this.id,
          isFromCaller: true,
          signal: signal as Signal,
        }),
      );
      const call = { connection, isOpen: false };
      this.#calls.set(neighbour, call);
      connection.listen({
        open: () => (call.isOpen = true),
        segment: ignore,
        drain: ignore,
        close,
      });
      setTimeout(() => call.isOpen || connection.close(), LINGER_MS);
    } catch {
      close();
    }
  }
}

export interface AnswersOwner extends Pick<StandbyOwner, 'connect'> {
  links: ReadonlyMap<TerminalId, Link>;
  /** A neighbour's next tab now leads, on this open channel. */
  adopt(connection: Connection, successor: TerminalId): void;
  /** For the `StandbyCalls` of this browser's own next tab. */
  answered(neighbour: TerminalId, message: StandbyMessage): void;
}

/** In every peer: the other ends of its neighbours' standby channels, one for each at most. */
export class StandbyAnswers implements LinkProtocol {
  readonly #answers = new Map<TerminalId, { connection: Connection; successor: TerminalId }>();
  readonly #answeredAt = new Map<TerminalId, number>();
  readonly #owner: AnswersOwner;

  readonly handlers: LinkProtocol['handlers'] = {
    standby: (link, { body }) => {
      const { neighbour } = link;
      if (!v.is(standbyMessage, body)) return link.close('bad-segment');
      if (!body.isFromCaller) return this.#owner.answered(neighbour, body);
      if (body.signal.type === 'offer') this.#answer(neighbour, body.successor);
      const answer = this.#answers.get(neighbour);
      if (answer?.successor === body.successor) answer.connection.signal(body.signal);
    },
  };

  constructor(owner: AnswersOwner) {
    this.#owner = owner;
  }

  send(neighbour: TerminalId, body: StandbyMessage): void {
    this.#owner.links.get(neighbour)?.outbox.send({ type: 'standby', body });
  }

  /** A link that ends with a fault takes its standby with it. After any other end, that may be needed. */
  down({ neighbour }: Link, reason: CloseReason): void {
    const answer = this.#answers.get(neighbour);
    const drop = (): void => {
      if (this.#answers.get(neighbour) === answer) answer?.connection.close();
    };
    this.#answeredAt.delete(neighbour);
    if (isFault(reason)) drop();
    else if (answer) setTimeout(drop, LINGER_MS);
  }

  close(): void {
    for (const { connection } of this.#answers.values()) connection.close();
  }

  #answer(neighbour: TerminalId, successor: TerminalId): void {
    // A browser makes only so many connections, which one neighbour must not use up.
    if (performance.now() - (this.#answeredAt.get(neighbour) ?? -Infinity) < RETRY_MS / 2) return;
    this.#answeredAt.set(neighbour, performance.now());
    this.#answers.get(neighbour)?.connection.close();
    let connection: Connection;
    try {
      connection = this.#owner.connect(false, (signal) =>
        this.send(neighbour, { successor, isFromCaller: false, signal: signal as Signal }),
      );
    } catch {
      return;
    }
    this.#answers.set(neighbour, { connection, successor });
    connection.listen({
      open: ignore,
      drain: ignore,
      close: () => this.#answers.delete(neighbour),
      segment: () => {
        this.#answers.delete(neighbour);
        const { links, adopt } = this.#owner;
        // One link takes the place of one, and never of another terminal's.
        if (links.has(successor)) return connection.close();
        links.get(neighbour)?.close('closed');
        adopt(connection, successor);
      },
    });
  }
}
