import { findsCandidate, isOnMobileData } from '../../page/ui/badge/check/probe.ts';
import { FILE_BYTES, type Partner } from './partner.ts';
import { FAILURES, LOCK_SECONDS, STEPS, type Result, type Results, type Step } from './steps.ts';

const WAIT_MS = 25_000;
const LOOK_MS = 250;
const KEY = 'hopcache rehearsal';

/** It outlives a reload, and a page that the phone has discarded. */
interface Saved {
  results: Results;
  hiddenAt?: number | undefined;
  isReloading?: boolean;
}

function load(): Saved {
  try {
    return { results: {}, ...(JSON.parse(sessionStorage.getItem(KEY) ?? '') as object) };
  } catch {
    return { results: {} };
  }
}

const secondsSince = (at: number): string => `${((performance.now() - at) / 1000).toFixed(1)} s`;
const failed = (name: keyof typeof FAILURES): Result => ({ outcome: 'failed', ...FAILURES[name] });

/** One phone's way through the rehearsal, apart from how it looks. */
export class Run {
  /** What is going on, while a step is under way. */
  doing = '';
  note = '';
  /** Whether the other phone answers just now. */
  hasPartner = false;
  readonly #saved = load();
  readonly #partner: Partner;
  readonly #onChange: () => void;
  #turn = 0;

  constructor(partner: Partner, onChange: () => void) {
    this.#partner = partner;
    this.#onChange = onChange;
  }

  get results(): Results {
    return this.#saved.results;
  }

  /** Undefined at the end. */
  get step(): Step | undefined {
    return STEPS.find((step) => !this.results[step]);
  }

  start(): void {
    const { hiddenAt, isReloading } = this.#saved;
    this.#partner.allowsSeeds = this.results.seed !== undefined;
    document.addEventListener('visibilitychange', () => this.#onVisibility());
    setInterval(() => this.#look(), 4 * LOOK_MS);
    if (this.step === 'reload' && isReloading) void this.#comeBack('reload', 'reload', 'a reload');
    else if (this.step === 'lock' && hiddenAt)
      void this.#comeBack('lock', 'discarded', 'the phone had closed the page');
    else if (this.step === 'fetch') void this.#fetch();
  }

  /** For when pairing has not worked. */
  async giveUpLink(): Promise<void> {
    this.#end(
      'link',
      failed(isOnMobileData() ? 'mobile-data' : (await findsCandidate()) ? 'apart' : 'no-address'),
    );
    for (const step of ['fetch', 'lock', 'reload'] as const)
      this.#end(step, { outcome: 'skipped', detail: '' });
  }

  skip(): void {
    if (this.step) this.#end(this.step, { outcome: 'skipped', detail: '' });
  }

  /** A visitor has been in the mesh for a while, and so has had time to prepare a way back. */
  async reload(): Promise<void> {
    const isReady = async (): Promise<boolean> => (await window.hopcache.status()).dormantLinks > 0;
    if ((await this.#until('Preparing…', isReady, WAIT_MS / 2)) === undefined) return;
    this.#save({ isReloading: true });
    location.reload();
  }

  async dialSeed(): Promise<void> {
    const [partner, startedAt] = [this.#partner, performance.now()];
    partner.allowsSeeds = true;
    partner.retry();
    const hasSeed = await this.#until(
      'Dialling…',
      () => partner.hasSeed,
      partner.knowsSeed ? WAIT_MS : WAIT_MS / 5,
    );
    if (hasSeed)
      this.#end('seed', {
        outcome: 'worked',
        detail: `It answered in ${secondsSince(startedAt)}.`,
      });
    else if (hasSeed === false)
      this.#end(
        'seed',
        partner.knowsSeed ? failed('seed') : { outcome: 'skipped', ...FAILURES['no-seed'] },
      );
  }

  restart(): void {
    this.#save({ results: {}, hiddenAt: undefined, isReloading: false });
    location.reload();
  }

  #look(): void {
    const had = this.hasPartner;
    this.hasPartner = this.#partner.hasAnswered(performance.now() - 12 * LOOK_MS);
    if (had !== this.hasPartner) this.#onChange();
    if (!this.hasPartner || this.step !== 'link') return;
    this.#end('link', { outcome: 'worked', detail: '' });
    void this.#fetch();
  }

  async #fetch(): Promise<void> {
    const since = performance.now();
    const isThere = await this.#until('Looking for the other phone…', () =>
      this.#partner.hasAnswered(since),
    );
    const [startedAt, isWhole] = [performance.now(), this.#partner.fetchFile()];
    const hasEnded =
      isThere && (await this.#until('Fetching a test file…', () => isWhole() !== undefined));
    if (hasEnded === undefined) return;
    const detail = `${FILE_BYTES / 1024} KiB came whole, within ${secondsSince(startedAt)}.`;
    this.#end('fetch', hasEnded && isWhole() ? { outcome: 'worked', detail } : failed('fetch'));
  }

  #onVisibility(): void {
    if (this.step !== 'lock' || this.doing) return;
    // A sleeping phone's other clock stands still.
    if (document.hidden) return this.#save({ hiddenAt: this.hasPartner ? Date.now() : undefined });
    const seconds = Math.round((Date.now() - (this.#saved.hiddenAt ?? NaN)) / 1000);
    if (seconds >= LOCK_SECONDS) return void this.#comeBack('lock', 'lock', `${seconds} s away`);
    this.note = Number.isNaN(seconds)
      ? 'The other phone was not there. Wait for it, and lock this one again.'
      : `That was only ${seconds} s. Lock it again, for longer.`;
    this.#save({ hiddenAt: undefined });
  }

  async #comeBack(step: Step, failure: keyof typeof FAILURES, after: string): Promise<void> {
    const since = performance.now();
    const isBack = await this.#until('Looking for the other phone…', () =>
      this.#partner.hasAnswered(since),
    );
    if (isBack !== undefined)
      this.#end(
        step,
        isBack
          ? { outcome: 'worked', detail: `Linked again in ${secondsSince(since)}, after ${after}.` }
          : failed(failure),
      );
  }

  /** Resolves to whether it came true in time, or to undefined if the step was ended meanwhile. */
  async #until(
    doing: string,
    holds: () => boolean | Promise<boolean>,
    ms = WAIT_MS,
  ): Promise<boolean | undefined> {
    const [turn, endAt] = [++this.#turn, performance.now() + ms];
    [this.doing, this.note] = [doing, ''];
    this.#onChange();
    while (turn === this.#turn) {
      if (await holds()) return true;
      if (performance.now() > endAt) return false;
      await new Promise((resolve) => setTimeout(resolve, LOOK_MS));
    }
    return undefined;
  }

  #end(step: Step, result: Result): void {
    this.#turn++;
    [this.doing, this.note] = ['', ''];
    this.#save({
      results: { ...this.results, [step]: result },
      hiddenAt: undefined,
      isReloading: false,
    });
  }

  #save(change: Partial<Saved>): void {
    sessionStorage.setItem(KEY, JSON.stringify(Object.assign(this.#saved, change)));
    this.#onChange();
  }
}
