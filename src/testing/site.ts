import type { Browser, BrowserContext } from '@playwright/test';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { addStaff, revokeStaff, type StaffTerms } from '../server/staff/index.ts';
import { OWN_PATHS } from '../content/paths.ts';
import { Clock } from './clock.ts';
import { Device, quit } from './device.ts';
import { watchErrors } from './errors.ts';
import { writeFiles, type Files } from './files.ts';
import { Ground, type Position } from './ground.ts';
import { launchOptions } from './launch.ts';
import { Range } from './range.ts';
import { checkRoomFor } from './room.ts';
import { serveArguments, Server, type ServeOptions } from './server.ts';
import { Throttle, type Pace } from './throttle.ts';
import { Uplink, userAgentOf, type Condition, type Traffic } from './uplink.ts';
import { firstPage, Visitor, type VisitorOptions } from './visitor.ts';

type Named = Visitor | string;
type VisitorsOf<Names extends string[]> = { [Index in keyof Names]: Visitor };

/** Which part of the uplink a fault hits. By default all traffic, for everyone. */
export interface Fault {
  only?: Traffic;
  visitors?: Named[];
}

/** More at once only slow each other down. */
const OPENING_AT_ONCE = 4;

const nameOf = (visitor: Named): string => (typeof visitor === 'string' ? visitor : visitor.name);

/** A site served by the real `hopcache serve`, and the people who visit it. */
export class Site {
  /** What is served: a folder, or the URL of a live site. */
  readonly folder: string;
  /** Uncaught errors in the visitors' pages and workers. Any left at the end fail the test. */
  readonly errors: string[] = [];

  readonly #browser: Browser;
  readonly #scratch: string;
  readonly #ownsFolder: boolean;
  readonly #uplink = new Uplink();
  readonly #range = new Range();
  readonly #names = new Set<string>();
  readonly #visitors = new Map<string, Visitor>();
  readonly #ground = new Ground(this.#range, this.#visitors);
  readonly #contexts: BrowserContext[] = [];
  #options: ServeOptions = {};
  #server?: Server;

  private constructor(browser: Browser, scratch: string, folder: string | undefined) {
    this.#browser = browser;
    this.#scratch = scratch;
    this.#ownsFolder = folder === undefined;
    const isLive = /^https?:\/\//.test(folder ?? '');
    this.folder = folder === undefined ? join(scratch, 'site') : isLive ? folder : resolve(folder);
  }

  /** For scripts outside Playwright's runner, which must `close` it. Tests use `serve`. */
  static async start(
    browser: Browser,
    content: string | Files,
    options: ServeOptions = {},
  ): Promise<Site> {
    const scratch = await mkdtemp(join(tmpdir(), 'hopcache-site-'));
    const site = new Site(browser, scratch, typeof content === 'string' ? content : undefined);
    try {
      if (typeof content !== 'string') await site.write(content);
      await site.restart(options);
      return site;
    } catch (error) {
      await site.close();
      throw error;
    }
  }

  get url(): string {
    return `http://127.0.0.1:${this.#uplink.port}/`;
  }

  /** The site's signing key. */
  get keyPath(): string {
    return join(this.#scratch, 'key');
  }

  /** As `hopcache staff add`, for an hour by default. Resolves to the code. No server need run. */
  async delegate(key: string, terms: Partial<StaffTerms> = {}): Promise<string> {
    const all = { key, name: 'Info desk', until: Date.now() + 3_600_000, ...terms };
    return (await addStaff(all, { keyPath: this.keyPath })).code;
  }

  async revoke(key: string): Promise<void> {
    await revokeStaff(key, { keyPath: this.keyPath });
  }

  /** Adds or changes files of a site that was given as `Files`. */
  async write(files: Files): Promise<void> {
    if (!this.#ownsFolder) throw new Error(`A test may not change ${this.folder}. Serve a copy.`);
    await writeFiles(this.folder, files);
  }

  /** SIGKILL: connections drop, signalling included, and new ones are refused. */
  async kill(): Promise<void> {
    await Promise.all([this.#server?.kill(), this.#uplink.close()]);
    this.#server = undefined;
  }

  /** Starts a new server with the same address and key. */
  async restart(changes: ServeOptions = {}): Promise<void> {
    await this.kill();
    this.#options = { ...this.#options, ...changes };
    const args = serveArguments(this.folder, this.keyPath, this.#options);
    this.#server = await Server.start(args, this.#scratch);
    await this.#uplink.open(Number(this.#server.url.port));
  }

  /** Connections to the server are reset, those under way too. */
  cut(fault: Fault = {}): void {
    this.#setUplink('cut', fault);
  }

  /** Connections to the server stay open, and nothing comes through. */
  stall(fault: Fault = {}): void {
    this.#setUplink('stalled', fault);
  }

  /** Slows what the server sends, answers under way too. */
  throttle(pace: Pace, fault: Fault = {}): void {
    this.#setUplink(new Throttle(pace), fault);
  }

  /** Ends a cut, a stall or a throttle. What a stall held back goes on its way. */
  restore(fault: Fault = {}): void {
    this.#setUplink('up', fault);
  }

  #setUplink(condition: Condition, { only, visitors = [] }: Fault): void {
    this.#uplink.set(condition, only ? [only] : ['http', 'signaling'], visitors.map(nameOf));
  }

  /** The URLs that reached the server, in order, less Hopcache's own files. */
  requests(from?: Named): string[] {
    const own = [`/${OWN_PATHS.folder}`, `/${OWN_PATHS.worker}`];
    return this.#uplink.requests
      .filter(({ visitor }) => from === undefined || visitor === nameOf(from))
      .map(({ url }) => url)
      .filter((url) => !own.some((prefix) => url.startsWith(prefix)));
  }

  /** Opens the site in a new browser, and waits for `hopcache.ready`. */
  async visitor(name: string, options: VisitorOptions = {}): Promise<Visitor> {
    if (this.#names.has(name)) throw new Error(`There is already a visitor called ${name}.`);
    if (options.launch && !options.persistent) {
      throw new Error(
        `${name} shares a browser, so \`launch\` cannot apply. Add persistent: true.`,
      );
    }
    this.#names.add(name);
    const clock = new Clock();
    const openBrowser = (): Promise<BrowserContext> => this.#openBrowser(name, options, clock);
    const visitor = new Visitor(name, await firstPage(await openBrowser()), openBrowser, clock);
    await visitor.goto(options.path ?? '/');
    this.#visitors.set(name, visitor);
    return visitor;
  }

  /** Opens that many visitors, called `v0`, `v1` and so on. */
  async crowd(count: number, options: VisitorOptions = {}): Promise<Visitor[]> {
    if (!Number.isInteger(count) || count < 1) throw new RangeError(`A crowd cannot be ${count}.`);
    checkRoomFor(count);
    const first = [...this.#names].filter((name) => /^v\d+$/.test(name)).length;
    const names = Array.from({ length: count }, (_, at) => `v${first + at}`);
    const visitors: Visitor[] = [];
    while (names.length > 0) {
      const opening = names.splice(0, OPENING_AT_ONCE).map((name) => this.visitor(name, options));
      visitors.push(...(await Promise.all(opening)));
    }
    return visitors;
  }

  visitors<Names extends string[]>(...names: Names): Promise<VisitorsOf<Names>> {
    return Promise.all(names.map((name) => this.visitor(name))) as Promise<VisitorsOf<Names>>;
  }

  /** Opens visitors who can each reach only the one before and after, and waits for the links. */
  async chain<Names extends string[]>(...names: Names): Promise<VisitorsOf<Names>> {
    await this.topology(...names.slice(1).map((name, at) => [names[at], name] as [Named, Named]));
    const visitors = await this.visitors(...names);
    for (const [at, visitor] of visitors.entries()) {
      await visitor.waitForNeighbours(...visitors.filter((_, other) => Math.abs(other - at) === 1));
    }
    return visitors;
  }

  /** From now on only these pairs can link, and other links break. Names may be still to come. */
  topology(...links: [Named, Named][]): Promise<void> {
    return this.#range.allowOnly(links.map(([one, other]) => [nameOf(one), nameOf(other)]));
  }

  /** Moves two visitors out of each other's range. */
  separate(one: Named, other: Named): Promise<void> {
    return this.#range.set(nameOf(one), nameOf(other), false);
  }

  /** Moves two visitors into range. Whether and when they link is up to them. */
  bringTogether(one: Named, other: Named): Promise<void> {
    return this.#range.set(nameOf(one), nameOf(other), true);
  }

  /**
   * Puts visitors at these positions, by name, and links exactly those within `range` of each other.
   * A later call moves those whom it names, and may leave the range out.
   */
  place(positions: Record<string, Position>, range?: number): Promise<void> {
    return this.#ground.place(positions, range);
  }

  /** Breaks every link between the groups, and lets none be made. The rest are one more group. */
  partition(...groups: Named[][]): Promise<void> {
    return this.#ground.partition(groups.map((group) => group.map(nameOf)));
  }

  /** Ends the partition, and makes again the links that it broke. */
  heal(): Promise<void> {
    return this.#ground.heal();
  }

  /** Moves the clock of every visitor who is here. */
  async moveClock(seconds: number): Promise<void> {
    await Promise.all([...this.#visitors.values()].map((visitor) => visitor.moveClock(seconds)));
  }

  async close(): Promise<void> {
    await Promise.allSettled(this.#contexts.map(quit));
    await this.kill();
    await rm(this.#scratch, { recursive: true, force: true, maxRetries: 3 });
  }

  async #openBrowser(name: string, options: VisitorOptions, clock: Clock): Promise<BrowserContext> {
    const settings = { baseURL: this.url, userAgent: userAgentOf(name), ...options.context };
    const profile = join(this.#scratch, 'profiles', encodeURIComponent(name));
    const ours = launchOptions();
    const args = [...(ours.args ?? []), ...(options.launch?.args ?? [])];
    const context = await (options.persistent
      ? this.#browser
          .browserType()
          .launchPersistentContext(profile, { ...ours, ...options.launch, args, ...settings })
      : this.#browser.newContext(settings));
    this.#contexts.push(context);
    if (options.persistent) Device.govern(context);
    watchErrors(context, (error) => this.errors.push(`${name}: ${error}`));
    for (const script of options.initScripts ?? []) await context.addInitScript(script);
    await this.#range.govern(name, context);
    await clock.govern(context);
    return context;
  }
}
