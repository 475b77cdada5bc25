import { WANT, type Want } from '../../src/core/terminal/packet.ts';
import { seededRandom } from '../../src/core/random.ts';
import { MEDIA } from '../../src/core/test-network/medium.ts';
import { Network } from '../../src/core/test-network/network.ts';
import type { Request } from '../../src/core/test-network/station.ts';
import { EVICTIONS } from '../../src/schemes/eviction/table.ts';
import { findSimulatedScheme } from '../../src/research/sim/schemes.ts';
import { SCHEME_NAMES } from '../../src/schemes/table.ts';

export const TIMEOUT_MS = 4000;
/** The longest that a link, with a delay on it, holds a packet. */
export const LONGEST_CROSSING_MS = 350;
export const DOCUMENTS = {
  '/brief': { size: 500, ttlMs: 1500 },
  '/page': { size: 1000, ttlMs: 6000 },
  '/map': { size: 2000, ttlMs: 3_600_000 },
  '/video': { size: 5000, ttlMs: 3_600_000 },
};

const KEYS = Object.keys(DOCUMENTS);
const LIKELY_WANTS: Want[] = [WANT.copyOrFetch, WANT.copyOrFetch, WANT.freshCopy, WANT.anyCopy];
const STEPS = 60;

export const schemeOf = (seed: number): string =>
  SCHEME_NAMES[seed % SCHEME_NAMES.length] as string;

/** One seed's network, and what befalls it. The seed picks all of it, the scheme included. */
export class Story {
  readonly net: Network;
  /** Less those that a crash cut short, for which nobody waits. */
  requests: Request[] = [];
  readonly #random: () => number;
  readonly #ids: string[];
  /** Links that reach everyone from the gateway, within the hop limit. */
  readonly #tree: [string, string][];
  readonly #skews = new Map<string, number>();
  readonly #fullDisks = new Set<string>();
  readonly #cures: (() => void)[] = [];

  constructor(seed: number) {
    this.#random = seededRandom(seed, 2 ** 20);
    const ids = (this.#ids = ['gateway', ...'abcdefghi'.slice(0, 2 + this.#below(8))]);
    const hopLimit = 1 + this.#below(6);
    const depths = [0];
    this.#tree = ids.slice(1).map((id) => {
      const parent = this.#pick(
        [...depths.keys()].filter((at) => (depths[at] as number) < hopLimit),
      );
      depths.push((depths[parent] as number) + 1);
      return [ids[parent] as string, id];
    });
    const scheme = findSimulatedScheme(schemeOf(seed)).configure({
      eviction: this.#pick(Object.keys(EVICTIONS)),
    });
    const net = (this.net = new Network(scheme, {
      ...{ seed, hopLimit, timeoutMs: TIMEOUT_MS },
      medium: this.#pick(MEDIA),
      loss: this.#pick([0, 0, 0.05, 0.3]),
      budgetBytes: this.#pick([0, 2500, 4000, 20_000]),
    }));
    for (const [key, facts] of Object.entries(DOCUMENTS)) net.origin.publish(key, facts);
    for (const id of ids) net.add(id);
    for (const ends of this.#tree) net.link(...ends);
    for (let more = this.#below(5); more > 0; more--) this.#link();
    if (this.#below(4) > 0) net.list(KEYS, { essential: ['/page'] });
  }

  /** Visitors read while things go wrong, and then all that is under way has time to end. */
  suffer(): void {
    const { net } = this;
    const id = (): string => this.#pick(this.#ids);
    const faults = [
      () => this.#link(),
      () => this.#partition(),
      () => this.#crash(id()),
      () => this.#jumpClock(id()),
      () => this.#fullDisks.add(id()),
      () => this.#loseDocuments(id(), 0.5),
      () => net.uplink(id(), this.#below(2) === 0),
      () => (net.origin.state = this.#pick(['up', 'up', 'down', 'hanging'] as const)),
      () => net.origin.publish(this.#pick(KEYS)),
      () => net.list(KEYS, { at: [id()] }),
      () => this.#delayFrom(id()),
    ];
    for (let step = 0; step < STEPS; step++) {
      const chance = this.#random();
      if (chance < 0.45)
        this.requests.push(net.request(id(), this.#pick(KEYS), this.#pick(LIKELY_WANTS)));
      else if (chance < 0.75) net.advance(this.#pick([5, 15, 40, 300, 2000]));
      else this.#pick(faults)();
      for (const each of this.#fullDisks) this.#loseDocuments(each, 1);
    }
    net.advance(2 * TIMEOUT_MS);
  }

  /** Ends every fault, and leaves time for what terminals believe to catch up. */
  heal(): void {
    const { net } = this;
    for (const cure of this.#cures.splice(0)) cure();
    this.#fullDisks.clear();
    net.options.loss = 0;
    net.origin.state = 'up';
    for (const id of this.#ids) {
      for (const other of net.neighbours(id)) net.link(id, other);
    }
    for (const ends of this.#tree) net.link(...ends);
    net.uplink('gateway', true);
    net.advance(40_000);
  }

  #below(count: number): number {
    return Math.floor(this.#random() * count);
  }

  #pick<T>(items: readonly T[]): T {
    return items[this.#below(items.length)] as T;
  }

  #link(): void {
    const [a, b] = [this.#pick(this.#ids), this.#pick(this.#ids)];
    if (a !== b) this.net.link(a, b, 1 + this.#below(50));
  }

  /** Or, as often, mends the last one. */
  #partition(): void {
    const { net } = this;
    if (this.#below(2) === 0) return this.#tree.forEach((ends) => net.link(...ends));
    const side = this.#ids.filter(() => this.#below(2) === 0);
    for (const id of side) {
      for (const other of net.neighbours(id)) if (!side.includes(other)) net.cut(id, other);
    }
  }

  /** Some of its last writes never reached the disk. Its clock stays as it was. */
  #crash(id: string): void {
    const { net } = this;
    const neighbours = net.neighbours(id);
    this.requests = this.requests.filter((request) => request.by !== id || 'tookMs' in request);
    net.add(
      id,
      net.remove(id).filter(() => this.#below(4) > 0),
      this.#skews.get(id),
    );
    for (const other of neighbours) net.link(id, other);
  }

  #jumpClock(id: string): void {
    const ms = this.#pick([-86_400_000, -60_000, -3000, -3000, -500, 500, 60_000, 86_400_000]);
    this.#skews.set(id, (this.#skews.get(id) ?? 0) + ms);
    this.net.stepClock(id, ms);
  }

  /** A driver tells the terminal so when a write fails, or a read finds nothing. */
  #loseDocuments(id: string, share: number): void {
    for (const key of this.net.keys(id)) {
      const version = this.net.entry(id, key)?.version;
      if (version && this.#random() < share) this.net.tell(id, { type: 'invalid', key, version });
    }
  }

  /** One sender at a time. Some of its packets overtake others. */
  #delayFrom(id: string): void {
    this.#cures.pop()?.();
    const isHeld = ({ from }: { from: string }): boolean => from === id && this.#below(2) === 0;
    this.#cures.push(this.net.delay(isHeld, this.#pick([30, LONGEST_CROSSING_MS - 50])));
  }
}
