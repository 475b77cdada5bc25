import type { FromServer } from '../src/peer/signaling/protocol.ts';
import type { Nearness } from './nearness.ts';

/** More gives a newcomer more chances of a reachable neighbour; fewer reveals less of the crowd. */
export const PEERS_OFFERED = 16;

export type Refusal =
  | 'bad-message'
  | 'unknown-format'
  | 'unknown-site'
  | 'id-taken'
  | 'replaced'
  | 'join-timeout'
  | 'rate-limit';

/** A terminal that has asked to join its site's room. */
export interface Member extends Nearness {
  site: string;
  id: string;
  /** A digest, so that it can be shown to other instances. */
  secret: string;
  /** It says that it holds the whole site, and takes many links. */
  isSeed?: boolean;
  send(message: FromServer): void;
  /** Says why, and closes the connection. */
  dismiss(reason: Refusal): void;
}

/** Who is in which room. Every answer goes through a `Member`, so it may come at any later time. */
export interface Rooms {
  /** Admits and introduces the member, or dismisses it. */
  enter(member: Member): void;
  /** Sends the member some others to link to, and the size of the room. */
  introduce(member: Member): void;
  relay(from: Member, to: string, data: string): void;
  /** Does nothing for a member that was refused or replaced. */
  leave(member: Member): void;
  broadcast(site: string, message: FromServer): void;
}
