import * as v from 'valibot';
import { isLocalAddress } from '../../peer/dial/address.ts';
import {
  BEAT_MS,
  MAX_PULSE_POSTS,
  pulse as pulseShape,
  type Pulse,
} from '../../peer/pulse/pulse.ts';
import type { SiteReport, Summary } from '../../peer/pulse/report.ts';

const AWAKE_MS = 2.5 * BEAT_MS;
/** Bytes and failures count for this long after their phone was last heard. */
const RECENT_MS = 10 * 60_000;
const MAX_PHONES = 100_000;
const MAX_SEEDS = 8;
/** A phone's bytes weigh at most this many times the median phone's, and its failures at most this. */
const MAX_WEIGHT = 2;
const MAX_FAILED = 20;
/** Six hours. */
const MAX_SAMPLES = 360;

interface Heard {
  pulse: Pulse;
  at: number;
  hasLeft: boolean;
  /** Since `failedAt` was last more than `RECENT_MS` ago. */
  failed: number;
  failedAt: number;
}

/** What the server itself knows to be true. One for many sites knows none of it. */
export interface Known {
  root?: string;
  catalogue?: number;
  posts?: { hash: string; at: number; text: string }[];
  /** This very process, if it is a seed. */
  seed?: Pulse;
}

const shareOf = <Item>(all: Item[], is: (item: Item) => unknown): number | null =>
  all.length > 0 ? all.filter(is).length / all.length : null;

/** The values that more than a lone voice gives, the commonest first. */
function agreed<Value>(values: Value[], voices: number): Value[] {
  const counts = new Map<Value, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  const least = voices < 3 ? 1 : Math.max(2, voices / 100);
  return [...counts]
    .filter(([, count]) => count >= least)
    .sort((a, b) => b[1] - a[1])
    .map(([value]) => value);
}

function peerShareOf(pulses: Pulse[]): number | null {
  const totalOf = ({ peerBytes, originBytes }: Pulse): number => peerBytes + originBytes;
  const some = pulses.filter(totalOf).sort((a, b) => totalOf(a) - totalOf(b));
  const median = some[Math.floor((some.length - 1) / 2)];
  if (!median) return null;
  let [fromPeers, all] = [0, 0];
  for (const each of some) {
    const weight = Math.min(totalOf(each), MAX_WEIGHT * totalOf(median));
    fromPeers += (weight * each.peerBytes) / totalOf(each);
    all += weight;
  }
  return fromPeers / all;
}

function postsOf(phones: Pulse[], known: Known['posts']): Summary['posts'] {
  const posts =
    known ??
    agreed(
      phones.flatMap(({ posts: held }) => [...new Set(held.map((post) => JSON.stringify(post)))]),
      phones.length,
    )
      .map((post) => JSON.parse(post) as Pulse['posts'][number])
      .map(([hash, at]) => ({ hash, at }))
      .sort((a, b) => b.at - a.at)
      .slice(0, MAX_PULSE_POSTS);
  return posts.map(({ hash, ...post }) => ({
    ...post,
    reach: shareOf(phones, (each) => each.posts.some(([held]) => held === hash)),
  }));
}

/** One site's crowd, from its phones' own word. Each has one vote, however large its numbers. */
export class Census {
  readonly history: SiteReport['history'] = [];
  readonly #heard = new Map<string, Heard>();
  readonly #known: () => Known;

  constructor(known: () => Known = () => ({})) {
    this.#known = known;
  }

  get isEmpty(): boolean {
    return this.#heard.size === 0 && this.history.every(({ awake }) => awake === 0);
  }

  hear(id: string, data: unknown, now = Date.now()): void {
    const { success, output: pulse } = v.safeParse(pulseShape, data, { abortEarly: true });
    const last = this.#heard.get(id);
    if (!success || (!last && this.#heard.size >= MAX_PHONES)) return;
    const more = Math.max(0, pulse.failed - (last?.pulse.failed ?? 0));
    const earlier = last && now - last.failedAt < RECENT_MS ? last.failed : 0;
    const failedAt = more > 0 ? now : (last?.failedAt ?? 0);
    this.#heard.set(id, {
      pulse,
      at: now,
      hasLeft: false,
      failed: Math.min(MAX_FAILED, earlier + more),
      failedAt,
    });
  }

  leave(id: string): void {
    const last = this.#heard.get(id);
    if (last) last.hasLeft = true;
  }

  /** Once a minute. */
  sample(now = Date.now()): void {
    for (const [id, { at }] of this.#heard) if (now - at > RECENT_MS) this.#heard.delete(id);
    const { awake, linked, essentials, newest, fromPeers, failed } = this.summary(now);
    this.history.push({ at: now, awake, linked, essentials, newest, fromPeers, failed });
    this.history.splice(0, this.history.length - MAX_SAMPLES);
  }

  get root(): string | undefined {
    const roots = Array.from(this.#heard.values(), ({ pulse }) => pulse.root).filter(
      (root) => /^https?:\/\/[^\s#?]+\/$/.test(root) && URL.canParse(root),
    );
    return this.#known().root ?? agreed(roots, roots.length)[0];
  }

  summary(now = Date.now()): Summary {
    const known = this.#known();
    const recent = [...this.#heard.values()].filter(({ at }) => now - at <= RECENT_MS);
    const awake = recent
      .filter(({ at, hasLeft }) => !hasLeft && now - at <= AWAKE_MS)
      .map(({ pulse }) => pulse);
    const phones = awake.filter(({ seed }) => !seed);
    const failing = recent.filter(
      ({ failed, failedAt }) => failed > 0 && now - failedAt < RECENT_MS,
    );
    const stuck =
      phones.length > 1 ? phones.filter(({ links, trouble }) => links === 0 && trouble) : [];
    const stuckBy = (cause: Pulse['trouble']): number =>
      stuck.filter(({ trouble }) => trouble === cause).length;
    const newest =
      known.catalogue ??
      Math.max(
        0,
        ...agreed(
          phones.map(({ catalogue }) => catalogue),
          phones.length,
        ),
      );
    const asked = phones.filter(({ hasEssentials }) => hasEssentials !== undefined);
    return {
      awake: phones.length,
      linked: shareOf(phones, ({ links, seeds }) => links + seeds),
      essentials:
        2 * asked.length >= phones.length
          ? shareOf(phones, ({ hasEssentials }) => hasEssentials)
          : null,
      newest: shareOf(phones, ({ catalogue }) => catalogue >= newest),
      fromPeers: peerShareOf(recent.map(({ pulse }) => pulse)),
      failed: failing.reduce((sum, { failed }) => sum + failed, 0),
      failing: failing.length,
      stuck: {
        'mobile-data': stuckBy('mobile-data'),
        'no-address': stuckBy('no-address'),
        unreachable: stuckBy('unreachable'),
      },
      stuckWithSeed: stuck.filter(({ seeds }) => seeds > 0).length,
      offline: shareOf(phones, ({ uplink }) => !uplink),
      withSeed: shareOf(phones, ({ seeds }) => seeds),
      seeds: [known.seed ?? [], awake]
        .flat()
        .flatMap(({ seed, links }) =>
          seed
            ? { links, missing: seed.missing, addresses: seed.addresses.filter(isLocalAddress) }
            : [],
        )
        .slice(0, MAX_SEEDS),
      posts: postsOf(phones, known.posts),
    };
  }
}
