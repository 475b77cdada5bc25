import type { Browser } from '@playwright/test';
import { streamsOf } from '../../sim/chance.ts';
import type { Job, Outcome } from '../../sim/index.ts';
import type { Look } from '../../sim/observer.ts';
import { browserOf, visitsOf } from '../../sim/phones/attendance.ts';
import { outageAt } from '../../sim/phones/uplink.ts';
import { answers } from '../../sim/metrics/collectors.ts';
import type { SimSettings } from '../../sim/settings.ts';
import type { Visitor } from '../../../testing/visitor.ts';
import { finiteOnly, slowestTenth, Timeline, type Played } from './played.ts';
import { ask } from './request.ts';
import { scriptOf, type Step } from './script.ts';
import { openPhone, openSite } from './visitors.ts';

type Request = Extract<Step, { type: 'request' }>;

/** More at once only slow each other down. */
const OPENING_AT_ONCE = 3;

const LOOKS: Record<Look, (phone: Visitor) => Promise<void>> = {
  async arrived(phone) {
    await phone.unlock();
    await phone.page.evaluate(() => window.hopcache.setSharing(true));
  },
  locked: (phone) => phone.lock(),
  unlocked: (phone) => phone.unlock(),
  async reloaded(phone) {
    await phone.discard();
    await phone.unlock();
  },
  // Whoever walks out says no goodbye.
  left: (phone) => phone.lock(),
};

/** One person and their phone. What they do happens in order, however late the last thing ended. */
class Person {
  /** How late each look began or ended, which for a reload includes the loading. */
  readonly lateMs: number[] = [];
  readonly lagsMs: number[] = [];
  #turn = Promise.resolve();
  /** Fails each request that is under way. */
  readonly #open = new Set<() => void>();
  readonly #phone: Visitor;

  constructor(phone: Visitor) {
    this.#phone = phone;
  }

  look(event: Look): Promise<void> {
    const dueAt = performance.now();
    return (this.#turn = this.#turn.then(async () => {
      for (const fail of this.#open) fail();
      await LOOKS[event](this.#phone);
      this.lateMs.push(performance.now() - dueAt);
    }));
  }

  /** As in the simulator, a request that a lock interrupts has failed. */
  async request({ node, key, atMs: startedAt }: Request): Promise<Outcome> {
    await this.#turn;
    let fail = (): void => undefined;
    const interrupted = new Promise<undefined>((resolve) => {
      this.#open.add((fail = () => resolve(undefined)));
    });
    const answer = await Promise.race([interrupted, ask(this.#phone, key)]);
    this.#open.delete(fail);
    if (answer) this.lagsMs.push(answer.lagMs);
    const { tookMs = 0, found } = answer ?? {};
    return { node, key, startedAt, tookMs, found, from: undefined, isStale: false };
  }
}

/** Plays a venue: each phone is a browser of its own, which is really stopped when it is locked. */
export async function playPockets(
  browser: Browser,
  job: Job,
  seed: number,
  signal?: AbortSignal,
): Promise<Played> {
  const settings = job.settings as SimSettings;
  const steps = scriptOf(job, seed);
  const streams = streamsOf(seed);
  const site = await openSite(browser, job);
  try {
    const people: Person[] = [];
    const nodes = [...visitsOf(settings, streams).keys()];
    while (nodes.length > 0) {
      signal?.throwIfAborted();
      const opening = nodes
        .splice(0, OPENING_AT_ONCE)
        .map((node) => openPhone(site, node, browserOf(settings, streams, node)));
      // All must settle, so that none is still starting when the site closes.
      await Promise.allSettled(opening);
      for (const phone of await Promise.all(opening)) people.push(new Person(phone));
    }

    const outcomes: Outcome[] = [];
    const perform = async (step: Step): Promise<void> => {
      if (step.type === 'outage')
        return settings.signalingFails ? site.kill() : site.stall({ only: 'http' });
      if (step.type === 'look') return people[step.node]?.look(step.event);
      if (step.type !== 'request') return;
      const answering = (people[step.node] as Person).request(step);
      if (!step.isCounted) return void answering.catch(() => undefined);
      outcomes.push(await answering);
    };
    await new Timeline(signal).play(steps, perform);

    const collector = answers(settings);
    const measured = outcomes.filter(({ startedAt }) => startedAt >= 1000 * settings.warmUp);
    for (const outcome of measured) collector.answered?.(outcome);
    const success = (isAfter: boolean): number => {
      const asked = measured.filter(({ startedAt }) => startedAt >= outageAt(settings) === isAfter);
      return asked.filter(({ found }) => found).length / asked.length;
    };
    return {
      measures: finiteOnly({
        ...collector.read(measured.length),
        successBefore: success(false),
        successAfter: success(true),
        failuresAfter: 1 - success(true),
      }),
      lagMs: slowestTenth(people.flatMap(({ lagsMs }) => lagsMs)),
      lateMs: slowestTenth(people.flatMap(({ lateMs }) => lateMs)),
      meetings: 0,
      unlinked: [],
      errors: site.errors,
    };
  } finally {
    await site.close();
  }
}
