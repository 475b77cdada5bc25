import { BackOff } from '../limits/back-off.ts';
import type { TerminalId } from '../terminal/packet.ts';
import type { DormantStock } from './dormant.ts';
import type { Link, View } from './view.ts';

/** Activations go out in waves that double. One that is answered uses its connection up. */
const FIRST_WAVE = 8;
const WAVE_MS = 200;
/** A server or a seed brings links within this time, and an unanswered call costs airtime. */
const HELPED_WAVE_MS = 1500;
/** A connection that was not answered is left alone for this long, unless this terminal wakes. */
const FIRST_RETRY_MS = 60_000;
const LONGEST_RETRY_MS = 600_000;
/** A far end that is awake has answered by then, even if the call had to be repeated. */
const ANSWER_MS = 5000;
/** Seeds that it links to at once. The second is for when the first restarts. */
const SEED_LINKS = 2;
/** A seed that ends a link sooner than this is full, and is not dialled again at once. */
const KEPT_MS = 30_000;

/**
 * The ways back into the mesh that need no signalling: it activates dormant connections, and dials
 * seeds. Whoever wakes does the calling, so a terminal that stays awake has little to do.
 */
export class Rejoin {
  #isTrying = false;
  /** Since the waves began. A socket that only seems open, as after a sleep, is no evidence. */
  #isIntroduced = false;
  #wave = FIRST_WAVE;
  #wavedAt = -Infinity;
  #retryMs = FIRST_RETRY_MS;
  #retryAt = Infinity;
  #triedAt = -Infinity;
  /** By key: the seed's id while it is linked. */
  #seeds = new Map<string, TerminalId | 'idle' | 'dialling'>();
  #seedBackOff = new BackOff(1000, 15_000);
  /** With signalling, each seed is dialled once, since the server names those that are there. */
  readonly #dialled = new Set<string>();
  readonly #view: View;
  readonly #stock: DormantStock;

  constructor(view: View, stock: DormantStock) {
    this.#view = view;
    this.#stock = stock;
  }

  /** Whether it has no neighbour just now, and has only just called for one. */
  get isUnderWay(): boolean {
    const view = this.#view;
    return view.all('neighbour').length === 0 && !view.isDue(this.#triedAt + ANSWER_MS);
  }

  /** The page has started or woken, or the network has changed, so every way is worth a try. */
  resume(): void {
    const view = this.#view;
    // What an old neighbour said before the sleep would be passed on to each new one as news.
    for (const link of view.config.dormancy ? view.links.values() : [])
      if (link.isDoubted) view.close(link);
    for (const dormant of this.#stock.all.values()) dormant.triedAt = -Infinity;
    this.#seedBackOff = new BackOff(1000, 15_000);
    this.#dialled.clear();
    this.#retryMs = FIRST_RETRY_MS;
    this.#isIntroduced = false;
    this.#start();
  }

  onIntroduced(): void {
    this.#isIntroduced = true;
  }

  onLost(link: Link): void {
    const beside = this.#stock.to(link.id);
    // It may be our own address that has changed.
    if (beside) beside.triedAt = -Infinity;
    this.#start();
  }

  onClosed({ id, since }: Link): void {
    for (const [key, state] of this.#seeds) {
      if (state !== id) continue;
      this.#seeds.set(key, 'idle');
      if (this.#view.now - since >= KEPT_MS) this.#seedBackOff.succeeded(key);
      this.#seedBackOff.failed(key, this.#view.now);
    }
  }

  setSeeds(keys: readonly string[]): void {
    this.#seeds = new Map(keys.map((key) => [key, this.#seeds.get(key) ?? 'idle']));
    for (const key of this.#dialled) if (!this.#seeds.has(key)) this.#dialled.delete(key);
  }

  onDialled(key: string, id: TerminalId | undefined): void {
    if (this.#seeds.has(key)) this.#seeds.set(key, id ?? 'idle');
    if (id === undefined) this.#seedBackOff.failed(key, this.#view.now);
  }

  /** Runs after every input. */
  update(hasServer: boolean): void {
    const view = this.#view;
    const open = view.all('neighbour').length + view.all('spare').length;
    if (open > 0) this.#retryAt = Infinity;
    else if (view.isDue(this.#retryAt)) this.#start();
    if (open >= view.config.links) this.#isTrying = false;
    if (this.#isTrying && view.isDue(this.#wavedAt + this.#waveMs)) this.#activate();
    if (this.#seeds.size > 0) this.#dial(hasServer);
    // This sets the wake for when it is no longer under way.
    void this.isUnderWay;
  }

  #start(): void {
    if (!this.#isTrying) {
      this.#wave = FIRST_WAVE;
      this.#isIntroduced = false;
    }
    this.#isTrying = true;
    this.#retryAt = Infinity;
  }

  get #waveMs(): number {
    const hasSeed = [...this.#seeds.values()].some(
      (id) => this.#view.links.get(id)?.isDoubted === false,
    );
    return this.#isIntroduced || hasSeed ? HELPED_WAVE_MS : WAVE_MS;
  }

  /** The newest first, as their far ends are the likeliest to be awake still. */
  #activate(): void {
    const view = this.#view;
    const due = [...this.#stock.all.values()].filter(
      ({ id, exchange, isCallable, triedAt }) =>
        isCallable &&
        !exchange &&
        view.now - triedAt >= FIRST_RETRY_MS &&
        (view.links.get(id)?.isDoubted ?? true) &&
        !view.isBanned(id),
    );
    for (const dormant of due.slice(-this.#wave).reverse()) {
      dormant.triedAt = this.#triedAt = view.now;
      view.emit({ type: 'activate', serial: dormant.serial });
    }
    if (due.length > this.#wave) {
      this.#wave *= 2;
      this.#wavedAt = view.now;
      return void view.isDue(view.now + WAVE_MS);
    }
    this.#isTrying = false;
    if (this.#stock.all.size === 0) return;
    view.isDue((this.#retryAt = view.now + this.#retryMs));
    if (due.length > 0) this.#retryMs = Math.min(LONGEST_RETRY_MS, 2 * this.#retryMs);
  }

  #dial(hasServer: boolean): void {
    const view = this.#view;
    // A seed may answer at several addresses.
    const linked = new Set<Link>();
    for (const [key, state] of this.#seeds) {
      const link = state === 'idle' || state === 'dialling' ? undefined : view.links.get(state);
      // A link in doubt may be one that the seed closed while this terminal slept.
      if (state !== 'dialling' && (!link || link.isDoubted)) this.#seeds.set(key, 'idle');
      else if (link) linked.add(link);
    }
    for (const [key, state] of linked.size < SEED_LINKS ? this.#seeds : []) {
      if (state !== 'idle' || (hasServer && this.#dialled.has(key))) continue;
      if (!view.isDue(this.#seedBackOff.dueAt(key, view.now))) continue;
      if (!this.#dialled.has(key)) this.#triedAt = view.now;
      this.#dialled.add(key);
      this.#seeds.set(key, 'dialling');
      view.emit({ type: 'dial', key });
    }
  }
}
