import type { Browser } from '@playwright/test';
import { SIM_RULES, type Job } from '../../sim/index.ts';
import type { browserOf } from '../../sim/phones/attendance.ts';
import type { SimSettings } from '../../sim/settings.ts';
import type { Files } from '../../../testing/files.ts';
import { Site } from '../../../testing/site.ts';
import type { Visitor } from '../../../testing/visitor.ts';
import { LAUNCH } from '../../../testing/chromium.ts';
import { tapWire } from './wire-tap.ts';

/** With the camera allowed, Chromium names its real addresses, and sends no mDNS. */
const VISITOR = { initScripts: [tapWire], context: { permissions: ['camera'] } };

/** The page that a phone must be able to load again, which is far smaller than a document. */
const PAGE_BYTES = 500;
const REFUSE_REWRITING = '--force-fieldtrials=WebRTC-NoSdpMangleUfrag/Enabled/';
/** The product takes this for Firefox, and so keeps no connection waiting. */
const CANNOT_WAIT = 'window.mozInnerScreenX = 0';

/** Serves a job's documents, under the names that the simulator gives them. */
export function openSite(browser: Browser, job: Job): Promise<Site> {
  const { documents, documentBytes, cacheSize, hopLimit, ttl, originDelayMs, linkByRange } =
    job.settings as SimSettings;
  const files: Files = { 'index.html': '<title>A terminal</title>' };
  for (let rank = 0; rank < documents; rank++) {
    files[rank] = Uint8Array.from({ length: documentBytes }, () => 256 * Math.random());
  }
  const own = Object.entries(job.settings).filter(([name]) => !Object.hasOwn(SIM_RULES, name));
  const storeBytes = cacheSize * documentBytes + (linkByRange ? 0 : PAGE_BYTES);
  return Site.start(browser, files, {
    scheme: job.scheme,
    settings: { ...Object.fromEntries(own), hopLimit, storeBytes },
    prefetch: true,
    ttl: ttl as number,
    originDelayMs,
    frame: false,
    // The page that holds a terminal is no part of the workload, and is stored only if it may be reloaded.
    args: linkByRange ? ['--exclude', '/', '--exclude', '/index.html'] : [],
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

/** A phone that has opened the site at home: it holds the page alone, is locked, and does not share yet. */
export async function openPhone(
  site: Site,
  node: number,
  { dormancy, mayRewrite }: ReturnType<typeof browserOf>,
): Promise<Visitor> {
  const off = "if (isSecureContext) localStorage['hopcache / sharing'] ??= 'off'";
  const phone = await site.visitor(`v${node}`, {
    persistent: true,
    launch: { ...LAUNCH, args: [...LAUNCH.args, ...(mayRewrite ? [] : [REFUSE_REWRITING])] },
    initScripts: [off, ...(dormancy === 'waits' ? [] : [CANNOT_WAIT])],
    context: VISITOR.context,
  });
  await phone.page.evaluate(() => window.hopcache.pin(['/']));
  await phone.read('/');
  await phone.lock();
  return phone;
}
