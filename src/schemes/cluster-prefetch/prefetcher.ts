import type { TerminalId } from '../../core/terminal/packet.ts';
import type { Node } from '../../core/terminal/scheme.ts';
import type { Cluster } from './cluster.ts';
import { MAX_INTERESTS, MAX_KEYS, type ClusterMessage } from './messages.ts';
import type { Neighbour, Neighbourhood } from './neighbourhood.ts';

const MAX_COUNTED = 4096;
/** One trigger starts no more fetches than this, and a document is tried once in this long. */
const FETCHES_AT_ONCE = 2;
const RETRY_MS = 30_000;

/** Denko 2007, "Prefetching Strategies" and "The Prefetching Algorithm". */
export class Prefetcher {
  /** Whether it has prefetched for itself, which makes a host a caching agent. */
  hasPrefetched = false;
  /** At an agent: what the head asked it to hold. */
  assigned: readonly string[] = [];
  readonly #counts = new Map<string, number>();
  #requests = 0;
  #interests: Neighbour['interests'] | undefined = [];
  readonly #triedAt = new Map<string, number>();
  readonly #node: Node<ClusterMessage>;
  readonly #neighbours: Neighbourhood;
  readonly #cluster: Cluster;
  readonly #threshold: number;

  /** A threshold of zero turns prefetching off. */
  constructor(
    node: Node<ClusterMessage>,
    neighbours: Neighbourhood,
    cluster: Cluster,
    threshold: number,
  ) {
    this.#node = node;
    this.#neighbours = neighbours;
    this.#cluster = cluster;
    this.#threshold = threshold;
  }

  count(key: string): void {
    const count = this.#counts.get(key) ?? 0;
    if (this.#threshold === 0 || (count === 0 && this.#counts.size >= MAX_COUNTED)) return;
    this.#counts.set(key, count + 1);
    this.#requests++;
    this.#interests = undefined;
  }

  /** Equation 1, the NPI, of the documents asked for most. The same array until it changes. */
  get interests(): Neighbour['interests'] {
    return (this.#interests ??= [...this.#counts]
      .sort((a, b) => b[1] - a[1])
      .slice(0, MAX_INTERESTS)
      .map(([key, count]) => ({ key, index: count / this.#requests })));
  }

  /** At a head: equation 2, the CPI, decides what each agent is to hold. */
  assign(): Map<TerminalId, string[]> {
    const node = this.#node;
    const { members, roster } = this.#cluster;
    const sums = new Map<string, number>();
    for (const { interests } of [this, ...members]) {
      for (const { key, index } of interests) sums.set(key, (sums.get(key) ?? 0) + index);
    }
    const lists = new Map(roster.agents.map((agent): [TerminalId, string[]] => [agent, []]));
    const popular = [...sums]
      .filter(([, sum]) => sum >= this.#threshold)
      .sort((a, b) => b[1] - a[1]);
    for (const [key] of popular.slice(0, MAX_KEYS)) {
      const agent = this.#cluster.agentFor(key) ?? '';
      const isHeldByAnother =
        members.some(({ id, keys }) => id !== agent && keys.includes(key)) ||
        (agent !== node.id && node.cache.fresh(key) !== undefined);
      if (!isHeldByAnother) lists.get(agent)?.push(key);
    }
    return lists;
  }

  isAssigned(key: string): boolean {
    return this.#cluster.isAgent && this.assigned.includes(key);
  }

  /** Fetches those of `keys` that are wanted here and missing; by default, of all that are wanted. */
  run(keys?: readonly string[]): void {
    if (this.#threshold === 0 || this.#node.cache.budgetBytes === 0) return;
    const node = this.#node;
    for (const [key, at] of this.#triedAt) if (node.now - at >= RETRY_MS) this.#triedAt.delete(key);
    const isDue = (key: string): boolean =>
      (keys?.includes(key) ?? true) && !node.cache.fresh(key) && !this.#triedAt.has(key);

    const forCluster = this.#cluster.isAgent ? this.assigned.filter(isDue) : [];
    // A host has no CPI of its own, so it takes its neighbours' interest to be like its own.
    const hosts = this.#neighbours.all.size + 1;
    const forSelf = this.interests
      .filter(
        ({ key, index }) => index * hosts >= this.#threshold && (this.#counts.get(key) ?? 0) > 1,
      )
      .map(({ key }) => key)
      .filter((key) => isDue(key) && this.#neighbours.holders(key).length === 0);

    for (const key of [...new Set([...forCluster, ...forSelf])].slice(0, FETCHES_AT_ONCE)) {
      this.#triedAt.set(key, node.now);
      this.hasPrefetched ||= forSelf.includes(key);
      node.prefetch(key);
    }
  }
}
