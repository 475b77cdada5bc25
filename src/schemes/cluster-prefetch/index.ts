import { isKind, senderOf, type TerminalId } from '../../core/terminal/packet.ts';
import { defineScheme } from '../define.ts';
import { LRFU_DECAY } from '../eviction/lrfu.ts';
import { Cluster } from './cluster.ts';
import { ExpiryWatch } from './expiry.ts';
import { Hellos } from './hellos.ts';
import { clusterMessages } from './messages.ts';
import { Neighbourhood } from './neighbourhood.ts';
import { Prefetcher } from './prefetcher.ts';
import { ClusterSearch } from './search.ts';

/** A neighbour is gone once this many of its hellos have not come. */
const MISSED_HELLOS = 2.5;

/** Cooperative caching in clusters, with prefetching: Denko 2007. Without it, his CCNP. */
export default defineScheme({
  defaults: {
    eviction: 'lrfu',
    lrfuDecay: LRFU_DECAY,
    prefetch: true,
    // The middle of the range that the paper recommends, and of its 3 to 5 agents.
    prefetchThreshold: 0.4,
    agents: 4,
    spares: true,
    fallBack: true,
    // The paper gives no values for these.
    helloInterval: 10,
    ttlFactor: 0.5,
    ttlMax: 1000,
  },
  messages: clusterMessages,
  start(node, settings) {
    const helloMs = settings.helloInterval * 1000;
    const neighbours = new Neighbourhood();
    const cluster = new Cluster(node, neighbours, settings.agents);
    const threshold = settings.prefetch ? settings.prefetchThreshold : 0;
    const prefetcher = new Prefetcher(node, neighbours, cluster, threshold);
    const searches = new ClusterSearch(node, neighbours, cluster, settings);
    const hellos = new Hellos(node, cluster, prefetcher);
    const expiries = new ExpiryWatch(node, (key) => {
      node.transport.flood({ kind: 'expired', keys: [key] }, 1);
      prefetcher.run([key]);
    });
    let cancelHello = node.after(node.random() * helloMs, greet);
    let isHurried = false;

    function greet(): void {
      isHurried = false;
      cancelHello = node.after(helloMs * (0.9 + 0.2 * node.random()), greet);
      const since = node.now - MISSED_HELLOS * helloMs;
      for (const { id } of neighbours.silentSince(since)) part(id);
      const { backup } = cluster;
      if (backup?.head === cluster.head) backup.at = node.now;
      else if (backup && backup.at < since) cluster.backup = undefined;
      cluster.elect();
      hellos.send();
    }

    /** Where links give notice, a change is told at once. */
    function greetSoon(): void {
      if (isHurried) return;
      isHurried = true;
      cancelHello();
      cancelHello = node.after(node.hopMs, greet);
    }

    function part(id: TerminalId): void {
      const keys = neighbours.all.get(id)?.keys ?? [];
      neighbours.all.delete(id);
      prefetcher.run(keys);
    }

    return {
      search: (search) => searches.start(search),

      receive(packet) {
        const { message, path } = packet;
        const sender = senderOf(packet);
        const isFromNeighbour = path.length === 1;
        if (message.kind === 'hello' && isFromNeighbour) {
          const wasMember = neighbours.all.get(sender)?.head === node.id;
          if (neighbours.hear(sender, message, node.now)) hellos.hasNewcomer = true;
          const bearsOnHead =
            sender === cluster.head || (message.head === sender && sender < cluster.head);
          const isNewRole = bearsOnHead && cluster.elect();
          if (node.transport.hasLinks && (isNewRole || wasMember !== (message.head === node.id)))
            greetSoon();
        } else if (message.kind === 'expired' && isFromNeighbour) {
          neighbours.lacks(sender, message.keys);
        } else if (packet.flood !== undefined) {
          return 'stop';
        } else if (message.kind === 'miss') {
          searches.lastMiss = message.query.id;
        } else if (message.kind === 'ask') {
          node.answer(packet, message.query, message.via);
        } else if (isKind(packet, 'locate') && isFromNeighbour) {
          searches.onLocate(packet);
        } else if (message.kind === 'backup' && sender === cluster.head) {
          cluster.backup = { agents: message.agents, head: sender, at: node.now };
        } else if (message.kind === 'popular' && sender === cluster.head) {
          prefetcher.assigned = message.keys;
          prefetcher.run(message.keys);
        }
        return packet.flood === undefined ? undefined : 'stop';
      },

      forward(packet) {
        const { message, copy } = packet;
        // An agent brings its own copy up to date from one that passes.
        if (copy && cluster.isAgent && node.cache.entries.has(copy.key))
          node.cache.keep(copy, packet.path.length);
        if (message.kind !== 'ask' || !node.cache.fresh(message.query.key)) return undefined;
        node.answer(packet, message.query, message.via);
        return 'stop';
      },

      // Neighbours store different documents, unless the cluster wants this one here.
      admit: ({ copy, source, hops }) =>
        source !== 'peer' || hops > 1 || prefetcher.isAssigned(copy.key),

      requested(key) {
        prefetcher.count(key);
        if (!node.cache.fresh(key)) prefetcher.run();
      },

      kept: (entry) => expiries.watch(entry),
      dropped: ({ key }) => expiries.forget(key),

      link(neighbour, up) {
        if (up) hellos.hasNewcomer = true;
        else part(neighbour);
        greetSoon();
      },

      // Equation 5, for dynamic documents. A static one has no time of change, and keeps its TTL.
      ttlMs: ({ ttlMs, unchangedMs }) =>
        unchangedMs === undefined
          ? ttlMs
          : Math.min(settings.ttlFactor * unchangedMs, settings.ttlMax * 1000),

      tables: () => ({
        cluster: [{ head: cluster.head, agents: cluster.roster.agents.join(' ') }],
        hellos: [...neighbours.all.values()].map(({ id, head, keys }) => ({
          neighbour: id,
          head,
          documents: keys.length,
        })),
      }),

      copiesNearby: (key) => neighbours.holders(key).length,
    };
  },
});
