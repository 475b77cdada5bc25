import type { TerminalId } from '../terminal/packet.ts';
import type { Degree } from './limits.ts';
import type { MembershipMessage, Signal } from './messages.ts';

export interface MembershipConfig extends Degree {
  id: TerminalId;
  random(): number;
  /**
   * `waits`: the host keeps dormant connections, and can call and be called on them. `calls`: it can
   * only call, from what it has stored. Absent, it makes none, and still passes others' messages on.
   */
  dormancy?: 'waits' | 'calls' | undefined;
}

export type MembershipInput =
  // The server's introductions: the likeliest to be near come first, and the last are from anywhere.
  | { type: 'peers'; ids: readonly TerminalId[]; crowd: number }
  | { type: 'server-lost' }
  | { type: 'signal'; from: TerminalId; signal: Signal }
  // The server could not deliver a signal.
  | { type: 'gone'; id: TerminalId }
  // Our own connection to `id` has something to tell its far end.
  | { type: 'described'; id: TerminalId; data: string }
  // The driver has a connection that was made by other means. It reports `up` or `closed` as usual.
  // `isBridge` says that the far end may be of another island.
  | { type: 'adopt'; id: TerminalId; isBridge: boolean }
  | { type: 'up'; id: TerminalId }
  | { type: 'doubt'; id: TerminalId; isDoubted: boolean }
  | { type: 'closed'; id: TerminalId; isFault: boolean }
  | { type: 'message'; from: TerminalId; message: MembershipMessage }
  // The end of a `prepare`, with our offer or answer.
  | { type: 'prepared'; serial: number; description: string }
  // The dormant connections that an earlier page stored and that can be called, the oldest first.
  | { type: 'restored'; connections: readonly { serial: number; id: TerminalId; ageMs: number }[] }
  // A dormant connection has opened, at either end's call, and its far end has named itself.
  | { type: 'opened'; serial: number; id: TerminalId }
  | { type: 'dormant-lost'; serial: number }
  // The page has woken or become visible, or the network has changed.
  | { type: 'resume' }
  // All the seeds whose addresses the host knows, each under a key of its choosing.
  | { type: 'seeds'; keys: readonly string[] }
  // The end of a `dial`. With an id it has worked, and the connection has just been adopted.
  | { type: 'dialled'; key: string; id?: TerminalId | undefined }
  | { type: 'wake' }
  | { type: 'leave' };

export type MembershipEffect =
  | { type: 'connect'; id: TerminalId; isCaller: boolean }
  // The far end's `described`, for our connection.
  | { type: 'describe'; id: TerminalId; data: string }
  // From now until it closes, this link carries the terminal's packets.
  | { type: 'promote'; id: TerminalId }
  // Not to be reported back as `closed`.
  | { type: 'close'; id: TerminalId }
  | { type: 'send'; to: TerminalId; message: MembershipMessage }
  // Make our end of a dormant connection: an offer, or else the answer to that one.
  | {
      type: 'prepare';
      serial: number;
      id: TerminalId;
      isCallable: boolean;
      offer?: string | undefined;
    }
  | { type: 'complete'; serial: number; answer: string }
  // Call the far end at its remembered addresses. If it is asleep, the connection stays dormant.
  | { type: 'activate'; serial: number }
  // The connection that has opened is now the link to `id`. It reports `up` or `closed` as usual.
  | { type: 'attach'; serial: number; id: TerminalId }
  | { type: 'discard'; serial: number }
  | { type: 'dial'; key: string }
  // These two go to the server.
  | { type: 'signal'; to: TerminalId; signal: Signal }
  | { type: 'find' };
