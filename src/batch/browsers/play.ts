import type { Browser } from '@playwright/test';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Found } from '../../core/boundary.ts';
import type { Job, Measures, Outcome } from '../../sim/index.ts';
import { answers } from '../../sim/metrics/collectors.ts';
import type { SimSettings } from '../../sim/settings.ts';
import { parseCacheStatus } from '../../testing/answer.ts';
import type { Site } from '../../testing/site.ts';
import type { Visitor } from '../../testing/visitor.ts';
import { begin, gather, openSite } from './cast.ts';
import { scriptOf, type Cue } from './script.ts';
import type { Sent, Tapped } from './wire-tap.ts';

const PAIRING_TRIES = 3;

export interface Played {
  measures: Measures;
  /** Links that should have been made, and those of them that could not be. */
  meetings: number;
  unlinked: number;
  /** Uncaught in the browsers. */
  errors: string[];
}

const SOURCES = { local: 'local', peer: 'peer', relay: 'gateway', origin: 'origin' } as const;

/** Runs in the page, so that the time is the page's own. */
async function timeFetch(key: string): Promise<{ header: string; isOk: boolean; tookMs: number }> {
  const startedAt = performance.now();
  const response = await fetch(key);
  await response.arrayBuffer();
  const header = response.headers.get('cache-status') ?? '';
  return { header, isOk: response.ok, tookMs: performance.now() - startedAt };
}

/** One run's cues, played in real time. */
class Performance {
  meetings = 0;
  unlinked = 0;
  readonly outcomes: Outcome[] = [];
  /** The meeting that each pair is at. A pairing for an earlier one gives up. */
  readonly #current = new Map<string, Cue>();
  readonly #site: Site;
  readonly #visitors: Visitor[];

  constructor(site: Site, visitors: Visitor[]) {
    this.#site = site;
    this.#visitors = visitors;
  }

  perform(cue: Cue): Promise<void> {
    return cue.type === 'request' ? this.#request(cue) : this.#move(cue);
  }

  async sent(): Promise<Sent> {
    const all = await Promise.all(
      this.#visitors.map(({ page }) =>
        page.evaluate(() => (window as unknown as Tapped).hopcacheSent),
      ),
    );
    const sum = (name: keyof Sent): number => all.reduce((total, each) => total + each[name], 0);
    return { messages: sum('messages'), bytes: sum('bytes') };
  }

  async #request({ node, key, atMs }: Extract<Cue, { type: 'request' }>): Promise<void> {
    const { header, isOk, tookMs } = await (this.#visitors[node] as Visitor).page.evaluate(
      timeFetch,
      key,
    );
    const { detail, hops = 0 } = parseCacheStatus(header);
    const source = detail === 'stale' ? (hops > 0 ? 'peer' : 'local') : detail && SOURCES[detail];
    const found = isOk && source ? ({ source, hops } as Found) : undefined;
    this.outcomes.push({
      node,
      key,
      startedAt: atMs,
      tookMs,
      found,
      from: undefined,
      isStale: false,
    });
  }

  async #move(cue: Extract<Cue, { type: 'range' }>): Promise<void> {
    const [one, other] = [this.#visitors[cue.a], this.#visitors[cue.b]] as [Visitor, Visitor];
    const pair = `${cue.a} ${cue.b}`;
    this.#current.set(pair, cue);
    if (!cue.inRange) return this.#site.separate(one, other);
    this.meetings++;
    await this.#site.bringTogether(one, other);
    for (let tries = 0; this.#current.get(pair) === cue; tries++) {
      if (tries === PAIRING_TRIES) return void this.unlinked++;
      const isPaired = await one.pairWith(other).then(
        () => true,
        () => false,
      );
      if (isPaired) return;
    }
  }
}

/** Plays one job with one seed over real browsers. It takes as long as the job's `duration`. */
export async function play(
  browser: Browser,
  job: Job,
  seed: number,
  signal?: AbortSignal,
): Promise<Played> {
  const settings = job.settings as SimSettings;
  const { nodes, gateways, warmUp } = settings;
  const cues = scriptOf(job, seed);
  const site = await openSite(browser, job);
  try {
    const visitors = await gather(site, nodes + gateways);
    const show = new Performance(site, visitors);
    await begin(site, visitors, visitors.slice(nodes));
    const startedAt = performance.now();
    const at = (ms: number): Promise<void> =>
      sleep(Math.max(0, startedAt + ms - performance.now()), undefined, { signal });
    const traffic = async (ms: number): Promise<Sent & { fetches: number }> => {
      await at(ms);
      return { fetches: site.requests().length, ...(await show.sent()) };
    };
    const playAll = async (): Promise<void> => {
      const failure = new AbortController();
      const underWay: Promise<void>[] = [];
      for (const cue of cues) {
        await at(cue.atMs);
        failure.signal.throwIfAborted();
        underWay.push(show.perform(cue).catch((error) => failure.abort(error)));
      }
      await Promise.all(underWay);
      failure.signal.throwIfAborted();
    };
    const [before, after] = await Promise.all([
      traffic(1000 * warmUp),
      traffic(1000 * settings.duration),
      playAll(),
    ]);

    // As in the simulator, a request counts if it began after the warm-up and ended within the run.
    const measured = show.outcomes.filter(
      (each) =>
        each.startedAt >= 1000 * warmUp && each.startedAt + each.tookMs <= 1000 * settings.duration,
    );
    const collector = answers(settings);
    for (const outcome of measured) collector.answered?.(outcome);
    const values = Object.entries({
      ...collector.read(measured.length),
      bytesPerNode: (after.bytes - before.bytes) / visitors.length,
      messagesPerRequest: (after.messages - before.messages) / measured.length,
      originFetches: (after.fetches - before.fetches) / measured.length,
    });
    const measures = Object.fromEntries(values.filter(([, value]) => Number.isFinite(value)));
    return { measures, meetings: show.meetings, unlinked: show.unlinked, errors: site.errors };
  } finally {
    await site.close();
  }
}
