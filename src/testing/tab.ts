import { expect, type Frame, type Page, type Response } from '@playwright/test';
import { awaitReadyInPage } from './own-files.ts';
import { FRAME_NAME } from '../browser/bridge/frame-host.ts';
import type { Status } from '../browser/page/api/types.ts';
import { fetchInPage, parseCacheStatus, type Answer, type CacheStatus } from './answer.ts';
import { isLocked } from './device.ts';
import { storedPathsInPage } from './stored.ts';

/** Long enough for a link to be made after a failed try or two, on a busy machine. */
export const PATIENCE = { timeout: 30_000, intervals: [20, 50, 100] };

export interface Navigation extends CacheStatus {
  status: number;
  headers: Record<string, string>;
}

const isRedirect = (response: Response): boolean => 'location' in response.headers();

/** One tab of a visitor's browser. */
export class Tab {
  readonly name: string;
  /** The tab itself: its address, title, badge, keyboard and screenshots. */
  page: Page;

  constructor(name: string, page: Page) {
    this.name = name;
    this.page = page;
  }

  /** A call into a locked browser would wait in silence until the test timed out. */
  get #awake(): Page {
    if (isLocked(this.page.context())) throw new Error(`${this.name} is locked. Unlock it first.`);
    return this.page;
  }

  /** The site's document, for locators: the host's frame, or on a first visit the top one. */
  get frame(): Frame {
    const top = this.#awake.mainFrame();
    const framed = top
      .childFrames()
      .find((each) => each.name() === FRAME_NAME && !each.isDetached());
    return framed && /^(?!about:)./.test(framed.url()) ? framed : top;
  }

  /** Navigates as the address bar does, which closes this tab's links. Waits for `hopcache.ready`. */
  async goto(path: string): Promise<Navigation> {
    return this.#arrive(await this.#awake.goto(path));
  }

  async reload(): Promise<Navigation> {
    return this.#arrive(await this.#awake.reload());
  }

  /** Clicks the first link with this text, and waits as `goto` does. The links stay up. */
  async follow(name: string): Promise<Navigation> {
    const documentId = (): Promise<number> => this.frame.evaluate(() => performance.timeOrigin);
    const left = await documentId();
    const [response] = await Promise.all([
      this.page.waitForResponse(
        (each) => each.request().isNavigationRequest() && !isRedirect(each),
      ),
      this.frame.getByRole('link', { name }).first().click(),
    ]);
    // Playwright's events do not tell a new document from a host's change of address.
    await expect.poll(() => documentId().catch(() => left), PATIENCE).not.toBe(left);
    return this.#arrive(response);
  }

  async #arrive(response: Response | null): Promise<Navigation> {
    if (!response) throw new Error(`${this.name} stayed in the same document.`);
    await this.page.waitForLoadState();
    await this.frame.waitForLoadState();
    // An image or a PDF has no page script.
    for (const frame of new Set([this.page.mainFrame(), this.frame])) {
      await frame.evaluate(awaitReadyInPage);
    }
    const headers = response.headers();
    return { status: response.status(), headers, ...parseCacheStatus(headers['cache-status']) };
  }

  /** `fetch`, as the site's own script would call it. */
  async fetch(path: string, init: RequestInit = {}): Promise<Answer> {
    const answer = await this.frame.evaluate(fetchInPage, [path, init] as const);
    return { ...answer, ...parseCacheStatus(answer.headers['cache-status']) };
  }

  /** Fetches each document, and waits until it is stored. */
  async read(...paths: string[]): Promise<void> {
    for (const path of paths) await this.fetch(path);
    await this.waitUntilStored(...paths);
  }

  async status(): Promise<Status> {
    return this.#awake.evaluate(() => window.hopcache.status());
  }

  /** The paths in this browser's store, sorted. Looking fetches nothing and changes nothing. */
  async stored(): Promise<string[]> {
    return this.#awake.evaluate(storedPathsInPage);
  }

  async waitUntilStored(...paths: string[]): Promise<void> {
    await expect
      .poll(() => this.stored(), { ...PATIENCE, message: `${this.name}'s store` })
      .toEqual(expect.arrayContaining(paths));
  }

  /** Waits until `status()` has these values. */
  async waitForStatus(wanted: Partial<Status>): Promise<void> {
    await expect
      .poll(() => this.status(), { ...PATIENCE, message: `${this.name}'s status` })
      .toMatchObject(wanted);
  }

  /** Pairs the two by code, as with no server, unless they are linked. It waits for the link. */
  async linkTo(other: Tab): Promise<void> {
    // A call that the two make by themselves meanwhile may take the pairing's place.
    await expect(async () => {
      if ((await this.#endsLinkedTo(other)) === 0) await this.pairWith(other);
      expect(await this.#endsLinkedTo(other), `${this.name}'s link to ${other.name}`).toBe(2);
    }).toPass(PATIENCE);
  }

  /** One exchange of `invite`, `join` and `accept`. */
  async pairWith(other: Tab): Promise<void> {
    const invite = await this.#awake.evaluate(() => window.hopcache.invite());
    const reply = await other.#awake.evaluate((code) => window.hopcache.join(code), invite);
    await this.page.evaluate((code) => window.hopcache.accept(code), reply);
  }

  async waitUntilParted(other: Tab): Promise<void> {
    const message = `${this.name}'s link to ${other.name}`;
    await expect.poll(() => this.#endsLinkedTo(other), { ...PATIENCE, message }).toBe(0);
  }

  async #endsLinkedTo(other: Tab): Promise<number> {
    const [own, far] = await Promise.all([this.status(), other.status()]);
    return Number(own.neighbours.includes(far.id)) + Number(far.neighbours.includes(own.id));
  }

  /** Waits until the neighbours are exactly these, and each of them has the link too. */
  async waitForNeighbours(...wanted: Tab[]): Promise<void> {
    const linked = async (): Promise<string[]> => {
      const [own, ...theirs] = await Promise.all([
        this.status(),
        ...wanted.map((tab) => tab.status()),
      ]);
      return own.neighbours
        .map((id) => {
          const index = theirs.findIndex((far) => far.id === id && far.neighbours.includes(own.id));
          return wanted[index]?.name ?? id;
        })
        .sort();
    };
    await expect
      .poll(linked, { ...PATIENCE, message: `${this.name}'s neighbours` })
      .toEqual(wanted.map((tab) => tab.name).sort());
  }
}
