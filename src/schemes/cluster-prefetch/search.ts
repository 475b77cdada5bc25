import {
  sourceOf,
  WANT,
  type Packet,
  type Query,
  type TerminalId,
} from '../../core/terminal/packet.ts';
import type { Node, RouteFound, Search } from '../../core/terminal/scheme.ts';
import type { Cluster } from './cluster.ts';
import type { ClusterMessage, Of } from './messages.ts';
import type { Neighbourhood } from './neighbourhood.ts';

/** More neighbours may list a document, but each that has left costs a wait. */
const NEIGHBOURS_ASKED = 2;

interface Settings {
  spares: boolean;
  fallBack: boolean;
}

/** Denko 2007, Figure 2: neighbours, the caching agent, the cluster's source, and then its head. */
export class ClusterSearch {
  /** The query that was last answered with a `miss`, which tells a refusal from a lost link. */
  lastMiss: number | undefined;
  readonly #node: Node<ClusterMessage>;
  readonly #neighbours: Neighbourhood;
  readonly #cluster: Cluster;
  readonly #settings: Settings;

  constructor(
    node: Node<ClusterMessage>,
    neighbours: Neighbourhood,
    cluster: Cluster,
    settings: Settings,
  ) {
    this.#node = node;
    this.#neighbours = neighbours;
    this.#cluster = cluster;
    this.#settings = settings;
  }

  start(search: Search<ClusterMessage>): void {
    const steps = this.#steps(search);
    const next = (): void => {
      const step = steps.next();
      if (step.done) return search.fail();
      search.wait(step.value.waitMs, next);
      step.value.send();
    };
    next();
  }

  /** At a head, or at a secondary that stands in for one. */
  onLocate(packet: Packet<Of<'locate'>>): void {
    const node = this.#node;
    const { query, outside } = packet.message;
    if (node.canAnswer(query)) return node.answer(packet, query, 'cluster');
    const holder = outside ? undefined : this.#holderOf(query.key, sourceOf(packet));
    if (holder) {
      const isInRange = this.#neighbours.all.has(holder);
      return node.transport.sendAlong([sourceOf(packet)], {
        kind: 'located',
        query,
        holder,
        isInRange,
      });
    }
    this.#findOutside(query, (found) => {
      if (found)
        node.routing.divert(packet, found.address, { kind: 'ask', query, via: 'other-cluster' });
      else node.answer(packet, query);
    });
  }

  /** Each step is worked out only when the one before has failed. */
  *#steps(search: Search<ClusterMessage>): Generator<{ waitMs: number; send(): void }> {
    const node = this.#node;
    const cluster = this.#cluster;
    const { query } = search;
    const { key } = query;
    const { spares, fallBack } = this.#settings;
    const nearMs = node.timeoutMs / 8;
    const ask = (route: TerminalId[], via: Of<'ask'>['via']) => (): void =>
      node.transport.sendAlong(route, { kind: 'ask', query, via });

    for (const { id } of this.#neighbours.holders(key).slice(0, spares ? NEIGHBOURS_ASKED : 1)) {
      search.promise();
      yield { waitMs: nearMs, send: ask([id], 'neighbour') };
      this.#neighbours.lacks(id, [key]);
    }

    // An agent next door would have listed the document.
    const agent = cluster.agentFor(key);
    if (agent && agent !== node.id && !this.#neighbours.all.has(agent)) {
      yield { waitMs: nearMs, send: ask(cluster.routeTo(agent), 'agent') };
    }

    const address = node.gatewayFor(key);
    const source = cluster.roster.sources.find((each) => each.address === address)?.id;
    if (source && source !== node.id && query.want === WANT.copyOrFetch) {
      yield { waitMs: 2 * nearMs, send: ask(cluster.routeTo(source), 'source') };
    }

    const { secondary } = cluster.roster;
    let holder: TerminalId | undefined;
    let hasAskedHead = false;
    for (const head of [cluster.head, secondary]) {
      if (head === undefined || head === node.id || !this.#neighbours.all.has(head)) continue;
      const locate = (outside: boolean) => (): void =>
        node.transport.sendAlong([head], { kind: 'locate', query, outside });
      search.listen(({ message }) => {
        if (message.kind !== 'located' || holder !== undefined) return;
        holder = message.holder;
        search.promise();
        if (message.isInRange) ask([head, holder], 'cluster')();
        else node.routing.send(holder, { kind: 'ask', query, via: 'cluster' });
      });
      hasAskedHead = true;
      yield { waitMs: node.timeoutMs / 2, send: locate(false) };
      if (holder !== undefined) yield { waitMs: node.timeoutMs / 2, send: locate(true) };
      if (holder !== undefined || this.lastMiss === query.id) return;
    }

    if (hasAskedHead && !fallBack) return;
    const viaOthers = (): void =>
      this.#findOutside(query, (found) => {
        if (!found) search.fail();
        else if (!search.done)
          node.routing.send(found.address, { kind: 'ask', query, via: 'other-cluster' });
      });
    yield { waitMs: node.timeoutMs, send: viaOthers };
  }

  #holderOf(key: string, asker: TerminalId): TerminalId | undefined {
    const { backup } = this.#cluster;
    const listed = backup?.agents.filter(({ keys }) => keys.includes(key)) ?? [];
    const ids = [...this.#neighbours.holders(key), ...listed].map(({ id }) => id);
    return ids.find((id) => id !== asker && id !== this.#node.id);
  }

  /** Towards the source, by a known route or by a search that any holder may answer. */
  #findOutside(query: Query, done: (found: Pick<RouteFound, 'address'> | undefined) => void): void {
    const address = this.#node.gatewayFor(query.key);
    const isKnown =
      query.want === WANT.copyOrFetch && this.#node.routing.hopsTo(address) !== undefined;
    if (isKnown) done({ address });
    else this.#node.routing.discover(address, done, query);
  }
}
