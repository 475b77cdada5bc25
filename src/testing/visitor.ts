import type { BrowserContext, BrowserContextOptions, Page } from '@playwright/test';
import type { Clock } from './clock.ts';
import { Tab, type Navigation } from './tab.ts';

export interface VisitorOptions {
  /** The first page opened; `/` by default. */
  path?: string;
  /** A browser of its own with a profile on disk, so that `restart` keeps what it stored. */
  persistent?: boolean;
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

  /** Quits the browser and opens it again. Only a `persistent` visitor keeps anything. */
  async restart(path = '/'): Promise<Navigation> {
    await this.leave();
    this.page = await firstPage(await this.#openBrowser());
    return this.goto(path);
  }

  /** Quits the browser. */
  async leave(): Promise<void> {
    await this.context.close();
  }
}
