import type { Outcome } from '../../sim/index.ts';
import type { Site } from '../../../testing/site.ts';
import type { Visitor } from '../../../testing/visitor.ts';
import { ask } from './request.ts';
import type { Step } from './script.ts';
import type { Sent, Tapped } from './wire-tap.ts';

const PAIRING_TRIES = 3;
/** A terminal keeps four codes waiting, and a fifth would cancel the first. */
const PAIRINGS_AT_ONCE = 3;

/** One run's steps, played in real time. */
export class Playback {
  meetings = 0;
  readonly unlinked: string[] = [];
  /** For each request, the time that it took to get into its browser and out again. */
  readonly lagsMs: number[] = [];
  readonly outcomes: Outcome[] = [];
  /** The meeting that each pair is at. A pairing for an earlier one gives up. */
  readonly #current = new Map<string, Step>();
  readonly #pairings = new Map<Promise<unknown>, Visitor[]>();
  readonly #site: Site;
  readonly #visitors: Visitor[];

  constructor(site: Site, visitors: Visitor[]) {
    this.#site = site;
    this.#visitors = visitors;
  }

  async perform(step: Step): Promise<void> {
    if (step.type === 'request') await this.#request(step);
    else if (step.type === 'range') await this.#move(step);
  }

  async sent(): Promise<Sent> {
    const all = await Promise.all(
      this.#visitors.map(({ page }) =>
        page.evaluate(() => (window as unknown as Tapped).hopcacheSent),
      ),
    );
    const sum = (name: keyof Sent): number => all.reduce((total, each) => total + each[name], 0);
    return { packet: sum('packet'), membership: sum('membership'), bytes: sum('bytes') };
  }

  async #request({ node, key, atMs }: Extract<Step, { type: 'request' }>): Promise<void> {
    const { found, tookMs, lagMs } = await ask(this.#visitors[node] as Visitor, key);
    this.lagsMs.push(lagMs);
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

  async #move(step: Extract<Step, { type: 'range' }>): Promise<void> {
    const [one, other] = [this.#visitors[step.a], this.#visitors[step.b]] as [Visitor, Visitor];
    const pair = `${step.a} ${step.b}`;
    this.#current.set(pair, step);
    if (!step.inRange) return this.#site.separate(one, other);
    this.meetings++;
    await this.#site.bringTogether(one, other);
    for (let tries = 1; ; tries++) {
      const isBusy = (visitor: Visitor): boolean =>
        [...this.#pairings.values()].filter((both) => both.includes(visitor)).length >=
        PAIRINGS_AT_ONCE;
      while (isBusy(one) || isBusy(other)) await Promise.race(this.#pairings.keys());
      if (this.#current.get(pair) !== step) return;
      const pairing = one.pairWith(other).catch((error: Error) => error);
      this.#pairings.set(pairing, [one, other]);
      const failure = await pairing;
      this.#pairings.delete(pairing);
      if (!failure || this.#current.get(pair) !== step) return;
      if (tries === PAIRING_TRIES)
        return void this.unlinked.push(failure.message.split('\n')[0] as string);
    }
  }
}
