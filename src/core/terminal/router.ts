import type { Copy } from '../document.ts';
import type { TerminalConfig } from './boundary.ts';
import type { Address, Message, Packet, Query, TerminalId } from './packet.ts';
import type { RoutingActions, Tables, Verdict } from './scheme.ts';
import type { Transport } from './transport.ts';
import type { Turn } from './turn.ts';

/** What a router has of its terminal. */
export interface RouterParts {
  turn: Turn;
  config: TerminalConfig;
  transport: Transport;
  owner: {
    holds(query: Query): boolean;
    /** A packet of this terminal's own, which carried the query, cannot be delivered. */
    refused(query: Query): void;
  };
}

/** What a terminal needs of its routing. The product's is `Routing`; the simulator also has AODV. */
export interface Router extends RoutingActions {
  readonly rows: Tables[string];
  /** Sees each packet that arrives, a flood only once, and stops those that are its own. */
  hear(packet: Packet): Verdict;
  /** Passes on a packet that `sender` has routed here. */
  forwardFrom(packet: Packet, target: Address, sender: TerminalId): void;
  /** Answers the source of a packet that arrived here. */
  sendBack(request: Packet, message: Message, copy?: Copy): void;
  /** Some packet did not reach that neighbour. */
  lostNeighbour(neighbour: TerminalId): void;
  /** It was a routed one, and its scheme has left it to the router. */
  resend(packet: Packet, target: Address, neighbour: TerminalId): void;
  /** A packet will not arrive. */
  giveUp(packet: Packet): void;
}
