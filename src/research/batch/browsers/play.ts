import type { Browser } from '@playwright/test';
import type { Job } from '../../sim/index.ts';
import { answers } from '../../sim/metrics/collectors.ts';
import type { SimSettings } from '../../sim/settings.ts';
import { begin, openVisitors, openSite } from './visitors.ts';
import { Playback } from './playback.ts';
import { finiteOnly, slowestTenth, Timeline, type Played } from './played.ts';
import { scriptOf } from './script.ts';
import type { Sent } from './wire-tap.ts';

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
    const timeline = new Timeline(signal);
    const traffic = async (ms: number): Promise<Sent & { fetches: number }> => {
      await timeline.at(ms);
      return { fetches: site.requests().length, ...(await playback.sent()) };
    };
    const [before, after] = await Promise.all([
      traffic(1000 * warmUp),
      traffic(1000 * settings.duration),
      timeline.play(steps, (step) => playback.perform(step)),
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
    const measures = finiteOnly({
      ...collector.read(measured.length),
      bytesPerNode: (after.bytes - before.bytes) / visitors.length,
      messagesPerRequest: perRequest('packet') + perRequest('membership'),
      schemeMessages: perRequest('packet'),
      upkeepMessages: perRequest('membership'),
      originFetches: perRequest('fetches'),
    });
    return {
      measures,
      lagMs: slowestTenth(playback.lagsMs),
      meetings: playback.meetings,
      unlinked: playback.unlinked,
      errors: site.errors,
    };
  } finally {
    await site.close();
  }
}
