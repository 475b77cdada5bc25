import type { TerminalId } from '../terminal/packet.ts';
import type { Degree } from './limits.ts';
import type { MembershipMessage, Signal } from './messages.ts';

export interface MembershipConfig extends Degree {
  id: TerminalId;
  random(): number;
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
  // These two go to the server.
  | { type: 'signal'; to: TerminalId; signal: Signal }
  | { type: 'find' };
