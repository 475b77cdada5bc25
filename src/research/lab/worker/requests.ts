import type { Packet, Query } from '../../../core/terminal/packet.ts';
import type { Outcome } from '../../sim/index.ts';
import type { Leg, RequestPath, Spot } from '../protocol.ts';

const MOST_KEPT = 100;
const MOST_LEGS = 1500;

interface Followed extends RequestPath {
  node: number;
  queries: number[];
}

/** A packet's query, or the survey that stands in for one. */
export const subjectOf = ({ message }: Packet): Partial<Query> =>
  message.query ?? (message as Partial<Query>);

/** Follows the latest requests, each by the ids of the queries that its node sends for it. */
export class RequestLog {
  /** The oldest first. */
  readonly all: Followed[] = [];
  /** It stays, however old it gets. */
  pinned: Followed | undefined;
  #count = 0;
  readonly #byQuery = new Map<number, Followed>();

  get nextId(): number {
    return this.#count;
  }

  find(id: number): Followed | undefined {
    return this.pinned?.id === id ? this.pinned : this.all.find((each) => each.id === id);
  }

  begin(node: number, asker: string, key: string, startedAt: number, at: Spot): void {
    this.all.push({
      id: this.#count++,
      node,
      asker,
      key,
      startedAt,
      at,
      legs: [],
      counts: {},
      way: [],
      queries: [],
    });
    if (this.all.length <= MOST_KEPT) return;
    for (const query of this.all.shift()?.queries ?? []) this.#byQuery.delete(query);
  }

  /** `receiver` is the id of a packet's one receiver. */
  note(node: number, receiver: string | undefined, packet: Packet, leg: () => Leg): void {
    const { message, path, copy } = packet;
    const { id, key = '' } = subjectOf(packet);
    if (id === undefined) return;
    let request = this.#byQuery.get(id);
    if (!request && path.length === 1) {
      request = this.#open(node, key);
      request?.queries.push(id);
      if (request) this.#byQuery.set(id, request);
    }
    if (!request) return;
    request.counts[message.kind] = (request.counts[message.kind] ?? 0) + 1;
    if (copy || request.legs.length < MOST_LEGS) request.legs.push(leg());
    if (copy && receiver === request.asker && !request.result) request.way = [...path, receiver];
  }

  end({ node, key, tookMs, found }: Outcome): void {
    const request = this.#open(node, key);
    if (request) request.result = { tookMs, source: found?.source, hops: found?.hops ?? 0 };
  }

  #open(node: number, key: string): Followed | undefined {
    return this.all.find((each) => each.node === node && each.key === key && !each.result);
  }
}
