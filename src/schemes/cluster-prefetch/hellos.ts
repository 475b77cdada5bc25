import { isFresh } from '../../core/document.ts';
import type { Node } from '../../core/terminal/scheme.ts';
import type { Cluster } from './cluster.ts';
import { MAX_KEYS, type ClusterMessage } from './messages.ts';
import type { Neighbour } from './neighbourhood.ts';
import type { Prefetcher } from './prefetcher.ts';

const isSame = (a: readonly string[], b: readonly string[] = []): boolean =>
  a.length === b.length && a.every((key, at) => key === b[at]);

/** What a terminal says unasked: its hello and, at a head, its word to the agents and secondary. */
export class Hellos {
  /** Set when a neighbour appears that has heard none of the lists. */
  hasNewcomer = true;
  #keys: readonly string[] = [];
  #interests: Neighbour['interests'] | undefined;
  #backup = '';
  #assigned = new Map<string, string[]>();
  readonly #node: Node<ClusterMessage>;
  readonly #cluster: Cluster;
  readonly #prefetcher: Prefetcher;

  constructor(node: Node<ClusterMessage>, cluster: Cluster, prefetcher: Prefetcher) {
    this.#node = node;
    this.#cluster = cluster;
    this.#prefetcher = prefetcher;
  }

  send(): void {
    const node = this.#node;
    const { head, isHead, roster } = this.#cluster;
    const { interests, hasPrefetched } = this.#prefetcher;
    const fresh = [...node.cache.entries.values()].filter((entry) => isFresh(entry, node.now));
    const keys = fresh.slice(-MAX_KEYS).map(({ key }) => key);
    node.transport.flood(
      {
        kind: 'hello',
        head,
        gateway: node.gateway,
        cache: node.cache.budgetBytes === 0 ? 'none' : hasPrefetched ? 'offered' : 'own',
        roster: isHead ? roster : undefined,
        keys: this.hasNewcomer || !isSame(keys, this.#keys) ? keys : undefined,
        interests: this.hasNewcomer || interests !== this.#interests ? interests : undefined,
      },
      1,
    );
    this.hasNewcomer = false;
    this.#keys = keys;
    this.#interests = interests;
    if (!isHead) return;
    this.#backUp();
    this.#instructAgents();
  }

  #backUp(): void {
    const { members, roster } = this.#cluster;
    const agents = members
      .filter(({ id }) => id !== roster.secondary && roster.agents.includes(id))
      .map(({ id, keys }) => ({ id, keys: [...keys] }));
    const backup = JSON.stringify([roster.secondary, agents]);
    if (backup === this.#backup || roster.secondary === undefined) return;
    this.#backup = backup;
    this.#node.transport.sendAlong([roster.secondary], { kind: 'backup', agents });
  }

  #instructAgents(): void {
    const lists = this.#prefetcher.assign();
    for (const [agent, keys] of lists) {
      if (agent === this.#node.id) this.#prefetcher.assigned = keys;
      else if (!isSame(keys, this.#assigned.get(agent))) {
        this.#node.transport.sendAlong([agent], { kind: 'popular', keys });
      }
    }
    this.#assigned = lists;
    if (lists.has(this.#node.id)) this.#prefetcher.run(this.#prefetcher.assigned);
  }
}
