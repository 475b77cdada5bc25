import type { Copy } from '../document.ts';

export type TerminalId = string;

/** A terminal's id, or a name starting with `@` that stands for whichever gateway is nearest. */
export type Address = string;

/** The address of every gateway of a site with one origin. */
export const GATEWAY: Address = '@';

/** What will satisfy a request. The values are those on the wire. */
export const WANT = {
  /** A fresh copy that some terminal holds. */
  freshCopy: 'cached',
  /** That, or a gateway's fetch from the origin. */
  copyOrFetch: 'fresh',
  /** Any copy that some terminal holds, even an expired one. */
  anyCopy: 'stale',
} as const;
export type Want = (typeof WANT)[keyof typeof WANT];

/** In the order in which one fetch asks. */
export const WANTS: readonly Want[] = Object.values(WANT);

export interface Query {
  id: number;
  key: string;
  want: Want;
}

export interface Message {
  kind: string;
  query?: Query | undefined;
}

/** The messages that every scheme shares. */
export type CoreMessage =
  // `isFill` says that nobody is waiting, so a busy holder may refuse. Older peers ignore it.
  | { kind: 'get'; query: Query; isFill?: boolean | undefined }
  // `via` is the scheme's word for how the holder was found, such as `interception`.
  | { kind: 'reply'; query: Query; fetched: boolean; via?: string | undefined }
  | { kind: 'miss'; query: Query }
  | { kind: 'route-request'; target: Address; query?: Query | undefined }
  // `hops` is the sender's distance from the target. `holds` answers the request's query instead.
  | { kind: 'route-reply'; target: Address; request: number; hops: number; holds: boolean }
  | { kind: 'route-error'; target: Address; query?: Query | undefined };

/**
 * One message on one link. Exactly one of `flood`, `route` and `to` says where it goes. Only the
 * simulator's AODV sets `route` beside `to`, as a forecast.
 */
export interface Packet<M extends Message = Message> {
  message: M;
  /** The way back: the source first, the last sender last, no terminal twice. */
  path: readonly TerminalId[];
  /** Links that it may still cross after this one. */
  hopsLeft: number;
  /** A flood's random id. */
  flood?: number | undefined;
  /** The terminals still to visit after the receiver. */
  route?: readonly TerminalId[] | undefined;
  /** The destination, reached by each terminal's route table. */
  to?: Address | undefined;
  /** Set when the source is a gateway: the address that it answers for. */
  gateway?: Address | undefined;
  copy?: Copy | undefined;
}

export const sourceOf = (packet: Packet): TerminalId => packet.path[0] as TerminalId;

export const senderOf = (packet: Packet): TerminalId => packet.path.at(-1) as TerminalId;

/** The route from the receiver of a packet to its source. */
export const wayBack = (packet: Packet): TerminalId[] => packet.path.toReversed();

/** A reply whose copy is of no use becomes a miss, so that the asker turns to the next holder at once. */
export function asMiss(packet: Packet): Packet | undefined {
  const { kind, query } = packet.message;
  return kind === 'reply'
    ? { ...packet, message: { kind: 'miss', query }, copy: undefined }
    : undefined;
}

/** Narrows a packet by its message's kind, which TypeScript does not do by itself. */
export function isKind<M extends Message, K extends M['kind']>(
  packet: Packet<M>,
  kind: K,
): packet is Packet<Extract<M, { kind: K }>> {
  return packet.message.kind === kind;
}
