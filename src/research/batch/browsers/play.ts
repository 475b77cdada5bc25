import type { Browser } from '@playwright/test';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Job, Measures } from '../../sim/index.ts';
import { answers } from '../../sim/metrics/collectors.ts';
import type { SimSettings } from '../../sim/settings.ts';
import { begin, openVisitors, openSite } from './visitors.ts';
import { Playback } from './playback.ts';
import { scriptOf } from './script.ts';
import type { Sent } from './wire-tap.ts';

export interface Played {
  measures: Measures;
  /** Links that should have been made, and why each that could not be was not. */
  meetings: number;
  unlinked: string[];
  /** How long the browsers took to respond at all, for the slowest tenth of requests. */
  lagMs: number;
  /** Uncaught in the browsers. */
  errors: string[];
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
  const steps = scriptOf(job, seed);
  const site = await openSite(browser, job);
  try {
    const visitors = await openVisitors(site, nodes + gateways);
    const playback = new Playback(site, visitors);
    await begin(site, visitors, visitors.slice(nodes));
    const startedAt = performance.now();
    const at = (ms: number): Promise<void> =>
      sleep(Math.max(0, startedAt + ms - performance.now()), undefined, { signal });
    const traffic = async (ms: number): Promise<Sent & { fetches: number }> => {
      await at(ms);
      return { fetches: site.requests().length, ...(await playback.sent()) };
    };
    const playAll = async (): Promise<void> => {
      const failure = new AbortController();
      const underWay: Promise<void>[] = [];
      for (const step of steps) {
        await at(step.atMs);
        failure.signal.throwIfAborted();
        underWay.push(playback.perform(step).catch((error) => failure.abort(error)));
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
    const measured = playback.outcomes.filter(
      (each) =>
        each.startedAt >= 1000 * warmUp && each.startedAt + each.tookMs <= 1000 * settings.duration,
    );
    const collector = answers(settings);
    for (const outcome of measured) collector.answered?.(outcome);
    const perRequest = (name: keyof typeof after): number =>
      (after[name] - before[name]) / measured.length;
    const values = Object.entries({
      ...collector.read(measured.length),
      bytesPerNode: (after.bytes - before.bytes) / visitors.length,
      messagesPerRequest: perRequest('packet') + perRequest('membership'),
      schemeMessages: perRequest('packet'),
      upkeepMessages: perRequest('membership'),
      originFetches: perRequest('fetches'),
    });
    const measures = Object.fromEntries(values.filter(([, value]) => Number.isFinite(value)));
    const lagMs =
      Float64Array.from(playback.lagsMs).sort()[Math.floor(0.9 * playback.lagsMs.length)] ?? 0;
    return {
      measures,
      lagMs,
      meetings: playback.meetings,
      unlinked: playback.unlinked,
      errors: site.errors,
    };
  } finally {
    await site.close();
  }
}
