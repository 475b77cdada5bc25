import { remainingMs } from '../../../core/document.ts';
import type { CacheView } from '../../../core/terminal/scheme.ts';
import type { Visit } from '../phones/attendance.ts';
import { outageAt } from '../phones/uplink.ts';
import type { EventQueue } from '../queue.ts';
import type { SimSettings } from '../settings.ts';
import type { Origin } from '../workload/origin.ts';
import { announcements } from './announcements.ts';
import type { Collector } from './collectors.ts';

const HOUR_MS = 3_600_000;

interface Scene {
  settings: SimSettings;
  clock: EventQueue;
  origin: Origin;
  view(): { node: number; cache: CacheView }[];
}

const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);

/** A request belongs to the side of the outage on which it began. */
function answers({ settings, clock }: Scene): Collector {
  const [fromMs, failsAt] = [1000 * settings.warmUp, outageAt(settings)];
  const before = { asked: 0, served: 0, expired: 0, unlinked: 0 };
  const after = { ...before };
  const linked = { asked: 0, served: 0 };
  const hadLinked = new Set<number>();
  return {
    linked(a, b, up) {
      if (up && clock.now < failsAt) hadLinked.add(a).add(b);
    },
    answered({ node, startedAt, found, wasUnlinked }) {
      if (startedAt < fromMs) return;
      if (startedAt >= failsAt && hadLinked.has(node)) {
        linked.asked++;
        if (found) linked.served++;
      }
      const total = startedAt < failsAt ? before : after;
      total.asked++;
      if (!found) return void (wasUnlinked && total.unlinked++);
      total.served++;
      const isCached = found.source === 'local' || found.source === 'peer';
      if (isCached && remainingMs(found.copy) <= 0) total.expired++;
    },
    read: () => ({
      successBefore: before.served / before.asked,
      successAfter: after.served / after.asked,
      successLinked: linked.served / linked.asked,
      failuresAfter: 1 - after.served / after.asked,
      unlinkedAfter: after.unlinked / after.asked,
      expiredHits: (before.expired + after.expired) / (before.served + after.served),
      expiredAfter: after.expired / after.served,
    }),
  };
}

function originLoad({ settings, clock, origin }: Scene): Collector {
  const [fromMs, failsAt] = [1000 * settings.warmUp, outageAt(settings)];
  const cold = { asked: 0, sent: 0, listed: 0 };
  const warm = { ...cold };
  const add = (what: keyof typeof cold, bytes: number, at: number): void => {
    if (at >= failsAt) return;
    cold[what] += bytes;
    if (at >= fromMs) warm[what] += bytes;
  };
  return {
    requested: (_node, key) => add('asked', origin.sizeOf(key), clock.now),
    downloaded: (_node, bytes, askedAt) => add('sent', bytes, askedAt),
    listed: (_node, bytes) => add('listed', bytes, clock.now),
    read: () => ({
      originBytes: warm.sent / warm.asked,
      originBytesCold: cold.sent / cold.asked,
      originCatalogueBytes: warm.listed / warm.asked,
    }),
  };
}

function traffic({ settings, clock }: Scene, visits: readonly Visit[]): Collector {
  const fromMs = 1000 * settings.warmUp;
  const scheme = { messages: 0, bytes: 0 };
  const upkeep = { ...scheme };
  const presentMs = ({ from, until }: Visit): number =>
    Math.max(0, Math.min(until, clock.now) - Math.max(from, fromMs));
  return {
    sent(_node, _to, { path }, bytes) {
      if (clock.now < fromMs) return;
      // Only a terminal's packets have a sender in their path.
      const total = path.length === 0 ? upkeep : scheme;
      total.messages++;
      total.bytes += bytes;
    },
    read(requests) {
      const hours = sum(visits.map(presentMs)) / HOUR_MS;
      return {
        schemeMessages: scheme.messages / requests,
        upkeepMessages: upkeep.messages / requests,
        bytesPerHour: (scheme.bytes + upkeep.bytes) / hours,
        upkeepBytesPerHour: upkeep.bytes / hours,
      };
    },
  };
}

/** What the phones at the venue hold when the uplink fails, locked ones included. */
function stores({ settings, clock, origin, view }: Scene, visits: readonly Visit[]): Collector {
  let census: ReturnType<Collector['read']> = {};
  clock.at(outageAt(settings), () => {
    const isSeed = (node: number): boolean =>
      node >= visits.length && node < visits.length + settings.seedPeers;
    const caches = view().flatMap(({ node, cache }) => (isSeed(node) ? [] : cache));
    const { documents } = origin.listing();
    const holdersOf = ({ key }: { key: string }): number => {
      const { version } = origin.copy(key, clock.now);
      return sum(caches.map(({ entries }) => Number(entries.get(key)?.version === version)));
    };
    const essentials = documents.filter(({ essential }) => essential);
    census = {
      storeFill: sum(caches.map((each) => 1 - each.freeBytes / each.budgetBytes)) / caches.length,
      siteHeld: documents.filter(holdersOf).length / documents.length,
      essentialsHeld: sum(essentials.map(holdersOf)) / (essentials.length * caches.length),
    };
  });
  return { read: () => census };
}

export const phoneCollectors = (scene: Scene, visits: readonly Visit[]): Collector[] => [
  ...[answers, originLoad, traffic, stores].map((collect) => collect(scene, visits)),
  announcements(scene.clock, outageAt(scene.settings)),
];
