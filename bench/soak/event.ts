import type { Browser } from '@playwright/test';
import { setTimeout as sleep } from 'node:timers/promises';
import { html, noise, sha256 } from '../../e2e/fixtures/files.ts';
import { seededRandom } from '../../src/core/random.ts';
import { Site, type Visitor } from '../../src/testing/index.ts';
import { DEFINE_NAME } from '../stage.ts';

const DOCUMENTS = 200;
/** Every fiftieth is large enough to be pulled in blocks. A store holds about a third of the site. */
const sizeOf = (rank: number): number =>
  rank % 50 === 49 ? 1_500_000 : 2000 + ((rank * 7919) % 60_000);
const SITE = { ttl: 120, prefetch: true, settings: { storeBytes: 4_000_000 } };
/** Well past every deadline on the way of a fetch. */
const HANG_MS = 60_000;
/** These never leave or reload, so whatever leaks shows in them. */
const STAYERS = 5;

/** Runs in the page. */
function countConnections(): void {
  if (!isSecureContext) return;
  const open = new Set<RTCPeerConnection>();
  window.RTCPeerConnection = class extends RTCPeerConnection {
    constructor(configuration?: RTCConfiguration) {
      super(configuration);
      open.add(this);
    }
    override close(): void {
      open.delete(this);
      super.close();
    }
  };
  Object.assign(window, { openConnections: () => open.size });
}

/** A crowd that reads a changing site, while people come and go and the origin fails and returns. */
export class Event {
  readonly site: Site;
  readonly crowd: Visitor[] = [];
  readonly counts: Record<string, number> = {};
  readonly faults: string[] = [];
  slowestMs = 0;
  #isUp = true;
  #isOver = false;
  #arrival: Promise<unknown> = Promise.resolve();
  readonly #random = seededRandom(1, 0);
  /** Of every version that has been published, by path. */
  readonly #digests = new Map<string, Set<string>>();
  readonly #away = new Set<Visitor>();
  readonly #loops: Promise<void>[] = [];

  private constructor(site: Site) {
    this.site = site;
  }

  static async open(browser: Browser, visitors: number): Promise<Event> {
    const event = new Event(await Site.start(browser, { 'index.html': html('Home') }, SITE));
    for (let rank = 0; rank < DOCUMENTS; rank++) await event.#publish(rank);
    await event.site.restart();
    await event.#admit(visitors);
    event.#every(15_000, () => event.#churn());
    event.#every(30_000, () => event.#publish(event.#rank()));
    event.#every(40_000, () => event.#flap());
    return event;
  }

  get stayers(): Visitor[] {
    return this.crowd.slice(0, STAYERS);
  }

  /** Waits for every fetch that is under way. */
  async end(): Promise<void> {
    this.#isOver = true;
    await Promise.all(this.#loops);
    this.faults.push(...this.site.errors);
  }

  #count(what: string): void {
    this.counts[what] = (this.counts[what] ?? 0) + 1;
  }

  #rank(): number {
    return Math.floor(DOCUMENTS * this.#random() ** 2);
  }

  #every(meanMs: number, act: () => Promise<unknown>, isDone = (): boolean => false): void {
    const loop = async (): Promise<void> => {
      for (let dueAt = 0; !this.#isOver && !isDone(); await sleep(250)) {
        if (performance.now() < dueAt) continue;
        if (dueAt > 0) await act().catch((error: Error) => this.faults.push(error.message));
        dueAt = performance.now() + meanMs * (0.5 + this.#random());
      }
    };
    this.#loops.push(loop());
  }

  async #publish(rank: number): Promise<void> {
    const digests = this.#digests.get(`/${rank}.bin`) ?? new Set();
    const body = noise(sizeOf(rank), `${rank} ${digests.size}`);
    this.#digests.set(`/${rank}.bin`, digests.add(sha256(body)));
    await this.site.write({ [`${rank}.bin`]: body });
  }

  async #admit(count: number): Promise<void> {
    for (const visitor of await this.site.crowd(count, {
      initScripts: [DEFINE_NAME, countConnections],
    })) {
      this.crowd.push(visitor);
      this.#every(
        4000,
        () => this.#read(visitor),
        () => this.#away.has(visitor),
      );
    }
  }

  /** A first visit needs the origin, so people come and go only while it is up. */
  async #churn(): Promise<void> {
    if (!this.#isUp) return;
    const at = STAYERS + Math.floor(this.#random() * (this.crowd.length - STAYERS));
    const [leaver] = this.crowd.splice(at, 1) as [Visitor];
    this.#away.add(leaver);
    this.#count('arrivals');
    await (this.#arrival = leaver.leave().then(() => this.#admit(1)));
  }

  async #flap(): Promise<void> {
    const { site } = this;
    this.#isUp = !this.#isUp;
    await this.#arrival;
    if (this.#isUp) return site.restore();
    this.#count('outages');
    const way = this.#random();
    if (way < 0.5) return site.stall();
    site.cut();
    if (way < 0.75) await site.restart();
  }

  async #read(visitor: Visitor): Promise<void> {
    const path = `/${this.#rank()}.bin`;
    const startedAt = performance.now();
    const hang = sleep(HANG_MS, 'hang' as const, { ref: false });
    const answer = await Promise.race([visitor.fetch(path).catch(() => undefined), hang]);
    if (this.#away.has(visitor)) return;
    this.slowestMs = Math.max(this.slowestMs, performance.now() - startedAt);
    if (answer === 'hang') throw new Error(`${visitor.name}'s fetch of ${path} hung.`);
    if (answer?.status !== 200)
      return this.#count(answer ? `status ${answer.status}` : 'broken off');
    this.#count(answer.detail ?? 'bypassed');
    if (!this.#digests.get(path)?.has(answer.sha256)) {
      throw new Error(
        `${visitor.name} got wrong bytes for ${path}: ${answer.headers['cache-status']}`,
      );
    }
  }
}
