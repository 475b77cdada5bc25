import type { BrowserContext, BrowserContextOptions, LaunchOptions, Page } from '@playwright/test';
import type { Clock } from './clock.ts';
import { Device, quit } from './device.ts';
import { Tab, type Navigation } from './tab.ts';

export interface VisitorOptions {
  /** The first page opened; `/` by default. */
  path?: string;
  /** A browser of its own with a profile on disk, for `restart`, `lock` and `discard`. */
  persistent?: boolean;
  /** How to start a `persistent` visitor's browser. `args` are added to the fixture's own. */
  launch?: LaunchOptions;
  /** Run in each of the visitor's pages before the site's scripts. */
  initScripts?: (string | (() => unknown))[];
  /** Playwright's own: viewport, colour scheme, `serviceWorkers: 'block'` and so on. */
  context?: BrowserContextOptions;
}

/** A persistent profile opens with a blank tab. */
export const firstPage = async (context: BrowserContext): Promise<Page> =>
  context.pages()[0] ?? (await context.newPage());

/** One person's browser, with its own storage, worker and links. It acts as its first tab. */
export class Visitor extends Tab {
  readonly #openBrowser: () => Promise<BrowserContext>;
  readonly #clock: Clock;
  /** The address of a page that was discarded, until it is opened again. */
  #discarded: string | undefined;

  constructor(name: string, page: Page, openBrowser: () => Promise<BrowserContext>, clock: Clock) {
    super(name, page);
    this.#clock = clock;
    this.#openBrowser = openBrowser;
  }

  get context(): BrowserContext {
    return this.page.context();
  }

  async newTab(path = '/'): Promise<Tab> {
    const tab = new Tab(this.name, await this.context.newPage());
    await tab.goto(path);
    return tab;
  }

  /** Sets the clock of this browser's pages and worker forward, or back. Timers keep their pace. */
  moveClock(seconds: number): Promise<void> {
    return this.#clock.move(seconds);
  }

  /**
   * Locks the phone: its pages become hidden, and then all of the browser's processes stop. It takes
   * a `persistent` visitor, on Linux or macOS.
   */
  async lock(): Promise<void> {
    if (process.platform === 'win32') {
      throw new Error(`${this.name} cannot be locked, as Windows has no signal to stop a process.`);
    }
    await this.#device('locked').lock();
  }

  /** The browser runs on, and its pages become visible. A discarded page is opened again. */
  async unlock(): Promise<void> {
    await this.#device('unlocked').unlock();
    await this.#reopen();
  }

  /**
   * Kills the browser's pages as a phone short of memory does, with no `pagehide` and no goodbye on
   * their links. This tab's address opens again at once, or at `unlock` if the phone is locked.
   */
  async discard(): Promise<void> {
    const device = this.#device('discarded');
    this.#discarded ??= this.page.url();
    await device.killPages();
    if (!device.isLocked) await this.#reopen();
  }

  #device(wanted: string): Device {
    const device = Device.of(this.context);
    if (device) return device;
    throw new Error(
      `${this.name} cannot be ${wanted}, as it shares its browser with other visitors. ` +
        `Open it with site.visitor('${this.name}', { persistent: true }).`,
    );
  }

  /** Playwright cannot use a tab again once its process has died, so a new one takes its place. */
  async #reopen(): Promise<void> {
    const url = this.#discarded;
    if (url === undefined) return;
    this.#discarded = undefined;
    const dead = this.context.pages();
    this.page = await this.context.newPage();
    await Promise.all(dead.map((page) => page.close()));
    await this.goto(url);
  }

  /** Quits the browser and opens it again. Only a `persistent` visitor keeps anything. */
  async restart(path = '/'): Promise<Navigation> {
    await this.leave();
    this.page = await firstPage(await this.#openBrowser());
    return this.goto(path);
  }

  /** Quits the browser. */
  async leave(): Promise<void> {
    this.#discarded = undefined;
    await quit(this.context);
  }
}
