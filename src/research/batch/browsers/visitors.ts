import type { Browser } from '@playwright/test';
import { SIM_RULES, type Job } from '../../sim/index.ts';
import type { SimSettings } from '../../sim/settings.ts';
import type { Files } from '../../../testing/files.ts';
import { Site } from '../../../testing/site.ts';
import type { Visitor } from '../../../testing/visitor.ts';
import { tapWire } from './wire-tap.ts';

/** With the camera allowed, Chromium names its real addresses, and sends no mDNS. */
const VISITOR = { initScripts: [tapWire], context: { permissions: ['camera'] } };

/** Serves a job's documents, under the names that the simulator gives them. */
export function openSite(browser: Browser, job: Job): Promise<Site> {
  const { documents, documentBytes, cacheSize, hopLimit, ttl, originDelayMs } =
    job.settings as SimSettings;
  const files: Files = { 'index.html': '<title>A terminal</title>' };
  for (let rank = 0; rank < documents; rank++) {
    files[rank] = Uint8Array.from({ length: documentBytes }, () => 256 * Math.random());
  }
  const own = Object.entries(job.settings).filter(([name]) => !Object.hasOwn(SIM_RULES, name));
  return Site.start(browser, files, {
    scheme: job.scheme,
    settings: { ...Object.fromEntries(own), hopLimit, storeBytes: cacheSize * documentBytes },
    prefetch: true,
    ttl: ttl as number,
    originDelayMs,
    frame: false,
    // The page that holds a terminal is no part of the workload, and takes no room in a store.
    args: ['--exclude', '/', '--exclude', '/index.html'],
  });
}

/** Opens a browser for each node: empty, with no link, no signalling, no uplink and sharing off. */
export async function openVisitors(site: Site, count: number): Promise<Visitor[]> {
  site.cut({ only: 'signaling' });
  await site.topology();
  const off = "if (isSecureContext) localStorage.setItem('hopcache / sharing', 'off')";
  const visitors = await site.crowd(count, {
    ...VISITOR,
    initScripts: [...VISITOR.initScripts, off],
  });
  site.cut();
  await Promise.all(
    visitors.map(async (visitor) => {
      await visitor.page.evaluate(() => dispatchEvent(new Event('online')));
      await visitor.waitForStatus({ uplink: false, sharing: false });
    }),
  );
  return visitors;
}

/** Time zero: the gateways get their uplink, and everyone starts to share. */
export async function begin(site: Site, visitors: Visitor[], gateways: Visitor[]): Promise<void> {
  if (gateways.length > 0) site.restore({ only: 'http', visitors: gateways });
  await Promise.all(
    visitors.map(({ page }) =>
      page.evaluate(async () => {
        await window.hopcache.setSharing(true);
        dispatchEvent(new Event('online'));
      }),
    ),
  );
}
