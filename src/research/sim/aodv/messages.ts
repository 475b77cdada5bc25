import type { Address, Query, TerminalId } from '../../../core/terminal/packet.ts';

export interface RouteRequest {
  kind: 'route-request';
  target: Address;
  targetSequence: number;
  sourceSequence: number;
  askedAt: number;
  /** CLIR's addition: a node that holds this document may answer for itself. */
  query: Query | undefined;
}

/** It goes one hop at a time, by each node's route to the asker. */
export interface RouteReply {
  kind: 'route-reply';
  asker: TerminalId;
  target: Address;
  targetSequence: number;
  /** From its receiver to the target. */
  hops: number;
  lifeMs: number;
  askedAt: number;
  /** The document that the target holds, if it answers a request's query. */
  key: string | undefined;
}

export interface RouteError {
  kind: 'route-error';
  lost: { target: Address; sequence: number }[];
}

export type AodvMessage = RouteRequest | RouteReply | RouteError;

/** A message's size in words of four bytes, as in ns-2. A document's name takes one more. */
export function wordsOf(message: AodvMessage): number {
  switch (message.kind) {
    case 'route-request':
      return message.query ? 8 : 7;
    case 'route-reply':
      return message.key === undefined ? 6 : 7;
    case 'route-error':
      return 1 + 2 * message.lost.length;
  }
}
