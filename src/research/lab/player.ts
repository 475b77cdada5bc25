import type { Job } from '../sim/index.ts';
import type { Advance, Details, Order, Picture, Reply, Sample, Selection } from './protocol.ts';

/** Tables and plots are redrawn this often, and the field with every frame. */
const DETAILS_MS = 400;
/** A tab that was hidden, or a worker that is behind, does not make up for lost time. */
const LONGEST_FRAME_MS = 100;

export interface PlayerListener {
  picture(picture: Picture): void;
  /** Anything but the field has changed. */
  changed(): void;
}

/** Runs an experiment in a worker, at the pace of the screen. */
export class Player {
  /** Simulated seconds a second. */
  speed = 10;
  isPlaying = true;
  picture: Picture | undefined;
  details: (Details | undefined)[] = [];
  samples: Sample[] = [];
  error = '';
  #selection: Selection = {};
  #worker: Worker | undefined;
  #isWaiting = false;
  readonly #steps: Advance[] = [];
  #askedAt = 0;
  #detailsAt = 0;
  readonly #listener: PlayerListener;

  constructor(listener: PlayerListener) {
    this.#listener = listener;
  }

  get selection(): Selection {
    return this.#selection;
  }

  /** A new worker each time, since the last may be deep in a long instant. */
  start(jobs: Job[], seed: number): void {
    this.#worker?.terminate();
    Object.assign(this, { picture: undefined, details: [], samples: [], error: '' });
    this.#selection = {};
    this.#steps.length = 0;
    this.#worker = new Worker('/lab/worker.js', { type: 'module' });
    this.#worker.onmessage = ({ data }: MessageEvent<Reply>) => this.#hear(data);
    this.#worker.onerror = () =>
      this.#hear({ error: 'The simulator did not load. Reload the page.' });
    this.#order({ type: 'start', jobs, seed });
  }

  select(change: Selection): void {
    this.#selection = { ...this.#selection, ...change };
    this.#steps.push({ by: 'seconds', seconds: 0 });
  }

  setPlaying(isPlaying: boolean): void {
    this.isPlaying = isPlaying;
    this.#askedAt = performance.now();
    this.select(isPlaying ? { request: undefined } : {});
    this.#listener.changed();
  }

  step(by: 'event' | 'request'): void {
    this.isPlaying = false;
    this.#steps.push({ by });
  }

  /** For each frame of the screen. */
  tick(now: number): void {
    if (this.#isWaiting || !this.picture || this.error) return;
    const seconds =
      (this.speed * Math.max(0, Math.min(now - this.#askedAt, LONGEST_FRAME_MS))) / 1000;
    const step = this.#steps.shift();
    if (!step && (!this.isPlaying || this.picture.isDone)) return;
    const wantsDetails = step !== undefined || now - this.#detailsAt > DETAILS_MS;
    if (wantsDetails) this.#detailsAt = now;
    this.#askedAt = now;
    this.#order({
      type: 'advance',
      advance: step ?? { by: 'seconds', seconds },
      selection: this.#selection,
      wantsDetails,
    });
  }

  #order(order: Order): void {
    this.#isWaiting = true;
    this.#worker?.postMessage(order);
  }

  #hear(reply: Reply): void {
    this.#isWaiting = false;
    if ('error' in reply) {
      this.error = reply.error;
      return this.#listener.changed();
    }
    const { picture } = reply;
    this.picture = picture;
    // What was chosen meanwhile is newer than what the worker was told.
    if (!this.#steps.some(({ by }) => by === 'seconds')) this.#selection = picture.selection;
    this.#listener.picture(picture);
    if (!picture.samples) return;
    this.samples = picture.samples;
    this.details = picture.sides.map(({ details }) => details);
    this.#listener.changed();
  }
}
