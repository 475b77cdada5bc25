import { isRouting } from '../media/medium.ts';
import type { Observer } from '../observer.ts';
import type { EventQueue } from '../queue.ts';
import type { SimSettings } from '../settings.ts';
import type { MetricName } from './table.ts';

/** An observer that sums up what it heard after the warm-up. A ratio of nothing is `NaN`. */
export interface Collector extends Observer {
  read(requests: number): Partial<Record<MetricName, number>>;
}

type Collect = (settings: SimSettings, clock: EventQueue) => Collector;

export const answers = ({ warmUp, nodes }: SimSettings): Collector => {
  const delays: number[] = [];
  const sources = { local: 0, peer: 0, gateway: 0, origin: 0 };
  let hops = 0;
  let stale = 0;
  return {
    answered({ startedAt, tookMs, found, isStale }) {
      if (startedAt < 1000 * warmUp || !found) return;
      delays.push(tookMs);
      sources[found.source]++;
      hops += found.hops;
      stale += Number(isStale);
    },
    read(requests) {
      const served = delays.length;
      const { local, peer } = sources;
      const sorted = Float64Array.from(delays).sort();
      const percentile = (rank: number): number =>
        sorted[Math.ceil((rank / 100) * served) - 1] ?? NaN;
      return {
        requests,
        success: served / requests,
        timeouts: (requests - served) / requests,
        servedPerNode: served / nodes,
        hops: hops / served,
        delayMs: delays.reduce((sum, ms) => sum + ms, 0) / served,
        delay50Ms: percentile(50),
        delay95Ms: percentile(95),
        localHits: local / served,
        remoteHits: peer / served,
        hitRatio: (local + peer) / served,
        originShare: (sources.gateway + sources.origin) / served,
        localOfHits: local / (local + peer),
        remoteOfHits: peer / (local + peer),
        localOfRequests: local / requests,
        remoteOfRequests: peer / requests,
        staleHits: stale / served,
      };
    },
  };
};

const traffic: Collect = ({ warmUp, nodes, gateways }, clock) => {
  const fromMs = 1000 * warmUp;
  const total = { messages: 0, bytes: 0, documentBytes: 0, routing: 0, lost: 0, fetches: 0 };
  return {
    sent(_node, _to, packet, bytes) {
      if (clock.now < fromMs) return;
      total.messages++;
      total.bytes += bytes;
      total.documentBytes += packet.copy?.size ?? 0;
      if (isRouting(packet)) total.routing++;
    },
    lost() {
      if (clock.now >= fromMs) total.lost++;
    },
    fetched() {
      if (clock.now >= fromMs) total.fetches++;
    },
    read: (requests) => ({
      bytesPerNode: total.bytes / (nodes + gateways),
      controlShare: 1 - total.documentBytes / total.bytes,
      messagesPerRequest: total.messages / requests,
      routingPerRequest: total.routing / requests,
      lostPerMessage: total.lost / total.messages,
      originFetches: total.fetches / requests,
    }),
  };
};

/** A scheme traces `redirect` when it follows a hint, and the answer then comes via `redirection`. */
const hints: Collect = ({ warmUp }, clock) => {
  const total = { redirect: 0, prefetch: 0, hits: 0 };
  return {
    traced(_node, event) {
      const isCounted = event === 'redirect' || event === 'prefetch';
      if (isCounted && clock.now >= 1000 * warmUp) total[event]++;
    },
    answered({ startedAt, found }) {
      if (startedAt >= 1000 * warmUp && found?.via === 'redirection') total.hits++;
    },
    read: (requests) => ({
      redirects: total.redirect / requests,
      redirectHits: total.hits / total.redirect,
      prefetches: total.prefetch / requests,
    }),
  };
};

const INSIDE_CLUSTER = new Set<string | undefined>(['neighbour', 'agent', 'source', 'cluster']);

/** Denko's LHR and GHR, by the step of the search that led to the answer. */
const clusters: Collect = ({ warmUp }) => {
  const total = { own: 0, inside: 0, outside: 0 };
  return {
    answered({ startedAt, found }) {
      if (startedAt < 1000 * warmUp || !found) return;
      if (found.hops === 0) total.own++;
      else if (INSIDE_CLUSTER.has(found.via)) total.inside++;
      else if (found.via === 'other-cluster') total.outside++;
    },
    read(requests) {
      const { own, inside, outside } = total;
      if (inside + outside === 0) return {};
      return { clusterHits: (own + inside) / requests, globalHits: outside / requests };
    },
  };
};

export const COLLECTORS: readonly Collect[] = [answers, traffic, hints, clusters];
