import type { TerminalId } from '../../../core/terminal/packet.ts';
import type { StandbyMessage } from '../../../peer/protocols/standby.ts';
import type { Status, Update } from '../api/types.ts';
import type { Topic } from '../api/bulletins.ts';

/** The part of a page's status that only the leader knows. */
export type LeaderStatus = Pick<
  Status,
  | 'id'
  | 'neighbours'
  | 'uplink'
  | 'signaling'
  | 'reach'
  | 'dormantLinks'
  | 'relaying'
  | 'stored'
  | 'catalogue'
  | 'rewritten'
>;

export type StaffCommand =
  | { method: 'staff' | 'unsentRetractions' }
  | { method: 'enrol'; code: string }
  | { method: 'publish'; topic: Topic; body: string | undefined; id: string | undefined }
  | { method: 'retract'; id: string };

/** What any tab can have the leader do. */
export type Command =
  | { method: 'bulletins'; staff?: StaffCommand }
  | { method: 'invite' }
  | { method: 'join' | 'accept'; code: string }
  | { method: 'setRelaying'; on: boolean }
  | { method: 'pin' | 'unpin' | 'holding'; patterns: string[] };

/** Between a site's tabs, on a `BroadcastChannel`. */
export type TabMessage =
  | { type: 'ping' | 'pong' }
  /** For the leader's status. */
  | { type: 'ask' }
  | { type: 'status'; status: LeaderStatus }
  | { type: 'update'; update: Update }
  | { type: 'bulletins' }
  | { type: 'arrived'; path: string }
  | { type: 'sharing'; on: boolean }
  | { type: 'command'; id: string; command: Command }
  | { type: 'result'; id: string; value?: unknown; error?: { code?: string; message: string } }
  /** The deputy's call goes out through the leader, and the answer comes back through it. */
  | { type: 'standby'; neighbour: TerminalId; message: StandbyMessage };

export const tabChannel = (root: URL): BroadcastChannel =>
  new BroadcastChannel(`hopcache tabs ${root.pathname}`);

export const failure = (code: string | undefined, message: string): Error =>
  Object.assign(new Error(message), { code });

/** Commands that this tab has sent, and whose results are still to come. */
export class Commands {
  readonly #waiting = new Map<
    string,
    { resolve(value: unknown): void; reject(error: Error): void }
  >();
  readonly #post: (message: TabMessage) => void;

  constructor(post: (message: TabMessage) => void) {
    this.#post = post;
  }

  send(command: Command): Promise<unknown> {
    const id = crypto.randomUUID();
    this.#post({ type: 'command', id, command });
    return new Promise((resolve, reject) => this.#waiting.set(id, { resolve, reject }));
  }

  /** At the leader. */
  answer(id: string, result: Promise<unknown>): void {
    result.then(
      (value) => this.#post({ type: 'result', id, value }),
      ({ code, message }) => this.#post({ type: 'result', id, error: { code, message } }),
    );
  }

  settle({ id, value, error }: Extract<TabMessage, { type: 'result' }>): void {
    const waiting = this.#waiting.get(id);
    this.#waiting.delete(id);
    if (error) waiting?.reject(failure(error.code, error.message));
    else waiting?.resolve(value);
  }

  /** The tab that had them no longer leads. */
  abandon(): void {
    const error = { code: 'interrupted', message: 'Another tab of this site closed. Try again.' };
    for (const id of this.#waiting.keys()) this.settle({ type: 'result', id, error });
  }
}
