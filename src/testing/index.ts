import { test as base } from '@playwright/test';
import type { Files } from './files.ts';
import { launchOptions } from './launch.ts';
import { expect } from './matchers.ts';
import type { ServeOptions } from './server.ts';
import { Site } from './site.ts';

export interface Fixtures {
  /** Serves a folder, a live site's URL, or files given in place, until the test ends. */
  serve(content: string | Files, options?: ServeOptions): Promise<Site>;
}

export const test = base.extend<Fixtures>({
  // So that a first test needs no configuration. What a project sets outweighs it.
  launchOptions: [
    ({ launchOptions: given }, use) => {
      const ours = launchOptions();
      const args = [...new Set([...(ours.args ?? []), ...(given.args ?? [])])];
      return use({ ...ours, ...given, args });
    },
    { scope: 'worker' },
  ],

  async serve({ browser }, use) {
    const sites: Site[] = [];
    await use(async (content, options) => {
      const site = await Site.start(browser, content, options);
      sites.push(site);
      return site;
    });
    const errors = sites.flatMap((site) => site.errors);
    await Promise.all(sites.map((site) => site.close()));
    expect(errors, "uncaught errors in the visitors' browsers").toEqual([]);
  },
});

export { expect, Site };
export { parseCacheStatus, type Answer, type CacheStatus } from './answer.ts';
export type { Files } from './files.ts';
export { INSECURE_HOST, launchOptions } from './launch.ts';
export type { ServeOptions } from './server.ts';
export type { Position } from './ground.ts';
export type { Pace } from './throttle.ts';
export type { Fault } from './site.ts';
export type { Navigation, Tab } from './tab.ts';
export type { Visitor, VisitorOptions } from './visitor.ts';
