import type { Input } from '../../../core/terminal/boundary.ts';
import type { Packet } from '../../../core/terminal/packet.ts';
import type { Streams } from '../chance.ts';
import type { Observer } from '../observer.ts';
import type { EventQueue } from '../queue.ts';
import type { SimSettings } from '../settings.ts';
import type { Topology } from '../topology/topology.ts';

/** The product's. It hands a document on as soon as this much of it is verified. */
export const BLOCK_BYTES = 256 * 1024;

/** What a medium works with. It calls `tell` only from an event of its own, never while sending. */
export interface Ends {
  settings: SimSettings;
  clock: EventQueue;
  streams: Streams;
  topology: Topology;
  observer: Required<Observer>;
  /** Every terminal's id, by its number. */
  ids: readonly string[];
  numberOf(id: string): number;
  bytesOf(packet: Packet): number;
  /** Most of what a radio hears is a flood's repeats, and asking first is far cheaper. */
  ignores(node: number, packet: Packet): boolean;
  tell(node: number, input: Input): void;
}

export interface Medium {
  send(from: number, to: number, packet: Packet): void;
  broadcast(from: number, packet: Packet): void;
  /** Only where there are links. */
  drop?(node: number, neighbour: number): void;
  /** Only where packets queue: drops those that wait for that neighbour. */
  discardFor?(node: number, neighbour: number): void;
  neighbours(node: number): number[];
  /** A node that has dropped out makes no requests. */
  isOnline(node: number): boolean;
}

export const isRouting = ({ message: { kind } }: Packet): boolean =>
  kind === 'route-request' || kind === 'route-reply' || kind === 'route-error';

/** Tells a sender that its packet did not reach the neighbour. */
export function bounce(ends: Ends, from: number, to: number, packet: Packet): void {
  ends.observer.lost(from, to, packet);
  ends.tell(from, { type: 'undelivered', to: ends.ids[to] as string, packet });
}

export function inRange({ topology, ids }: Ends, node: number): number[] {
  const found = new Int32Array(ids.length);
  return [...found.subarray(0, topology.neighbours(node, found))];
}
