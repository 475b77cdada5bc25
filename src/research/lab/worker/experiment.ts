import type { Job } from '../../sim/index.ts';
import type { Advance, Picture, Sample, Selection } from '../protocol.ts';
import { WatchedRun } from './watch.ts';

/** Past this many, every other sample goes, and later ones are twice as far apart. */
const MOST_SAMPLES = 200;
/** A run that cannot keep up goes slower, and still gives a picture this often. */
const FRAME_MS = 12;
/** A step looks for its event for this long. */
const STEP_MS = 2000;
/** The paused clock shows microseconds, and every step must move it. */
const LEAST_STEP_SECONDS = 2e-6;

/** One or two simulations on one seed, kept at the same time. */
export class Experiment {
  readonly #watches: WatchedRun[];
  readonly #duration: number;
  #samples: Sample[] = [];
  #sampleEvery = 1;
  #time = 0;
  /** Simulated seconds between looks at the real clock. */
  #slice = 0.01;

  constructor(jobs: Job[], seed: number) {
    this.#watches = jobs.map((job) => new WatchedRun(job, seed));
    this.#duration = Number(jobs[0]?.settings.duration);
    this.#runUntil(0);
  }

  get #isDone(): boolean {
    return this.#time >= this.#duration;
  }

  /** Returns the request that it followed, if it was to follow one. */
  advance(advance: Advance): number | undefined {
    if (advance.by === 'seconds')
      return void this.#play(Math.min(this.#time + advance.seconds, this.#duration));
    const { requests } = this.#watches[0] as WatchedRun;
    const events = (): number => this.#watches.reduce((sum, watch) => sum + watch.events, 0);
    const [before, id, until] = [events(), requests.nextId, performance.now() + STEP_MS];
    const earliest = this.#time + LEAST_STEP_SECONDS;
    const isOver = (): boolean =>
      advance.by === 'event'
        ? events() > before && this.#time >= earliest
        : requests.find(id)?.result !== undefined;
    while (!isOver() && !this.#isDone && performance.now() < until) {
      this.#runUntil(
        Math.min(this.#duration, ...this.#watches.map(({ simulation }) => simulation.nextTime)),
      );
    }
    return advance.by === 'request' ? id : undefined;
  }

  picture(selection: Selection, wantsDetails: boolean): Picture {
    const { node, request } = selection;
    const hasDetails = wantsDetails || this.#isDone;
    const earlier = this.#samples.filter(({ time }) => time < this.#time);
    return {
      time: this.#time,
      isDone: this.#isDone,
      selection,
      sides: this.#watches.map((watch, side) =>
        watch.side(node, request?.side === side ? request.id : undefined, hasDetails),
      ),
      samples: hasDetails ? [...earlier, this.#sample()] : undefined,
    };
  }

  #play(until: number): void {
    const startedAt = performance.now();
    for (let at = startedAt; this.#time < until && at < startedAt + FRAME_MS;) {
      const isWhole = this.#time + this.#slice <= until;
      this.#runUntil(Math.min(until, this.#time + this.#slice));
      const tookMs = performance.now() - at;
      at += tookMs;
      if (tookMs > FRAME_MS / 3) this.#slice = Math.max(this.#slice / 2, 0.001);
      else if (isWhole) this.#slice *= 1.5;
    }
  }

  /** It stops for each sample, so that the samples do not depend on how the run was watched. */
  #runUntil(until: number): void {
    do {
      const sampleAt = (this.#samples.length + 1) * this.#sampleEvery;
      this.#time = Math.min(until, sampleAt);
      for (const { simulation } of this.#watches) simulation.runUntil(this.#time);
      if (this.#time === sampleAt && this.#samples.push(this.#sample()) === MOST_SAMPLES) {
        this.#samples = this.#samples.filter((_, at) => at % 2 === 1);
        this.#sampleEvery *= 2;
      }
    } while (this.#time < until);
  }

  #sample(): Sample {
    return {
      time: this.#time,
      measures: this.#watches.map(({ simulation }) => simulation.measures()),
    };
  }
}
