import { setTimeout as delay } from 'node:timers/promises';
import type { Browser, Page } from '@playwright/test';
import { PREFIX as SEED_PREFIX } from '../../peer/dial/handshake.ts';
import { fault, warning, type Finding } from '../../server/check/finding.ts';
import { isSharedElsewhere } from '../../server/check/rules/third-party.ts';
import type { Survey } from '../../server/check/survey.ts';
import { launchChromium } from '../chromium.ts';
import { awaitReadyInPage } from '../own-files.ts';
import { Cutter } from './cutter.ts';
import { lookAt, type Look } from './look.ts';
import { standOf, type Stand } from './stand.ts';

const PHONE = { width: 390, height: 660 };
const READY_MS = 30_000;
const LINK_MS = 15_000;
/** The reader has kept all that it will when its store has not grown for this long. */
const STORE_QUIET_MS = 2000;
/** A page with less of its text than this has lost something. */
const LEAST_TEXT = 0.5;

export interface DrilledPage {
  path: string;
  online: Look;
  offline: Look;
  /** What it had online, and lacks now. */
  missing: string[];
  /** On other hosts, which the drill never reaches. */
  elsewhere: string[];
  verdict: 'whole' | 'partly' | 'fails';
}

export interface Drill {
  pages: DrilledPage[];
  link: 'signalling' | 'code' | 'none';
  notes: string[];
  findings: Finding[];
}

export interface DrillOptions {
  signal: AbortSignal;
  onProgress(step: 'Reading online' | 'Opening offline', done: number, total: number): void;
}

/** Runs in each page: no STUN or TURN server is asked, and no seed is dialled. */
function keepToOurselves(seedPrefix: string): void {
  window.RTCPeerConnection = class extends RTCPeerConnection {
    constructor(config?: RTCConfiguration) {
      super({ ...config, iceServers: [] });
    }
    override async setRemoteDescription(description: RTCSessionDescriptionInit): Promise<void> {
      if (description.sdp?.includes(`a=ice-ufrag:${seedPrefix}`))
        throw new Error('The drill dials no seed.');
      return super.setRemoteDescription(description);
    }
  };
}

/** Runs in each page. A browser that saves data fetches nothing unasked, so all must come from its neighbour. */
function saveData(): void {
  Object.defineProperty((navigator as { connection?: object }).connection ?? {}, 'saveData', {
    value: true,
  });
}

/** Resolves to whether `holds` came true in time. */
async function until(holds: () => Promise<boolean>, ms: number): Promise<boolean> {
  for (const endAt = performance.now() + ms; performance.now() < endAt; await delay(100))
    if (await holds()) return true;
  return false;
}

/** A tab on the home page, which stays there and holds the browser's links. */
async function arrive(
  browser: Browser,
  cutter: Cutter,
  root: URL,
  isSparing = false,
): Promise<Page> {
  const context = await browser.newContext({
    viewport: PHONE,
    proxy: { server: cutter.url, bypass: '<-loopback>' },
  });
  await context.addInitScript(keepToOurselves, SEED_PREFIX);
  if (isSparing) await context.addInitScript(saveData);
  const page = await context.newPage();
  await lookAt(page, root.href, root);
  await Promise.race([
    page.evaluate(awaitReadyInPage).catch(() => undefined),
    delay(READY_MS, undefined, { ref: false }),
  ]);
  return page;
}

const statusOf = (
  page: Page,
): Promise<Awaited<ReturnType<Window['hopcache']['status']>> | undefined> =>
  page.evaluate(() => window.hopcache?.status()).catch(() => undefined);

async function link(reader: Page, other: Page): Promise<Drill['link']> {
  const isLinked = async (): Promise<boolean> => {
    const [one, two] = await Promise.all([statusOf(reader), statusOf(other)]);
    return two?.neighbours.includes(one?.id ?? '') === true;
  };
  const hasServer = await until(async () => (await statusOf(other))?.signaling === true, 3000);
  if (hasServer && (await until(isLinked, LINK_MS))) return 'signalling';
  try {
    const invite = await reader.evaluate(() => window.hopcache.invite());
    const reply = await other.evaluate((code) => window.hopcache.join(code), invite);
    await reader.evaluate((code) => window.hopcache.accept(code), reply);
  } catch {
    // The pages then show what a visitor alone would get.
  }
  return (await isLinked()) ? 'code' : 'none';
}

async function storeSettled(page: Page): Promise<void> {
  let last = { bytes: -1, at: 0 };
  await until(async () => {
    const bytes = (await statusOf(page))?.stored.bytes ?? 0;
    if (bytes !== last.bytes) last = { bytes, at: performance.now() };
    return performance.now() - last.at > STORE_QUIET_MS;
  }, READY_MS);
}

function compare(
  path: string,
  online: Look,
  offline: Look,
  isOwn: (url: string) => boolean,
): DrilledPage {
  const missing = offline.failed.filter((url) => isOwn(url) && !online.failed.includes(url));
  const elsewhere = offline.failed.filter((url) => !isOwn(url));
  const isPartly = missing.length > 0 || offline.textChars < LEAST_TEXT * online.textChars;
  return {
    path,
    online,
    offline,
    missing,
    elsewhere,
    verdict: !offline.hasOpened ? 'fails' : isPartly ? 'partly' : 'whole',
  };
}

function* findingsOf(pages: DrilledPage[], linked: Drill['link']): Iterable<Finding> {
  const cure =
    'Mend any other fault first. All that a page needs must be public, and not excluded.';
  const having = (verdict: DrilledPage['verdict']): DrilledPage[] =>
    pages.filter((each) => each.verdict === verdict);
  const pathsOf = (some: DrilledPage[]): string[] => some.map(({ path }) => path);
  const [fails, partly] = [having('fails'), having('partly')];
  const needy = pages.filter(({ elsewhere }) => elsewhere.length > 0);
  if (linked === 'none')
    yield fault('drill', { problem: 'In the drill, the two browsers could not link.', cure });
  if (fails.length > 0)
    yield fault('drill', {
      problem: 'In the drill, these pages did not open.',
      pages: pathsOf(fails),
      cure,
    });
  if (partly.length > 0) {
    const items = partly.flatMap(({ missing }) => missing);
    yield fault('drill', {
      problem: 'In the drill, these pages opened with parts missing.',
      pages: pathsOf(partly),
      items,
      cure,
    });
  }
  if (needy.length > 0) {
    const items = needy.flatMap(({ elsewhere }) => elsewhere);
    const problem = 'In the drill, these pages asked other hosts in vain.';
    yield warning('drill', {
      problem,
      pages: pathsOf(needy),
      items,
      cure: 'List those that matter in "thirdParty".',
    });
  }
}

async function play(
  site: Survey,
  stand: Stand,
  cutter: Cutter,
  browsers: Browser[],
  options: DrillOptions,
): Promise<Drill> {
  const { root } = stand;
  const { signal, onProgress } = options;
  const pages = site.pages.toSorted((a, b) => (a.key < b.key ? -1 : 1));
  const lookAtAll = async (home: Page, step: Parameters<typeof onProgress>[0]): Promise<Look[]> => {
    const tab = await home.context().newPage();
    const looks: Look[] = [];
    for (const { target } of pages) {
      signal.throwIfAborted();
      looks.push(await lookAt(tab, root.href + target.slice(site.root.pathname.length), root));
      onProgress(step, looks.length, pages.length);
    }
    await tab.close();
    return looks;
  };

  const reader = await arrive(browsers[0] as Browser, cutter, root);
  const online = await lookAtAll(reader, 'Reading online');
  await storeSettled(reader);
  const other = await arrive(browsers[1] as Browser, cutter, root, true);
  const linked = await link(reader, other);
  cutter.cut();
  const offline = await lookAtAll(other, 'Opening offline');

  const isOwn = (url: string): boolean => url.startsWith(`${root.origin}/`);
  const drilled = pages.map(({ key }, at) => {
    const { missing, elsewhere, ...page } = compare(
      key,
      online[at] as Look,
      offline[at] as Look,
      isOwn,
    );
    return {
      ...page,
      missing: missing.map((url) => url.slice(root.origin.length)),
      elsewhere: elsewhere.filter((url) => site.isPublished || !isSharedElsewhere(site, url)),
    };
  });
  return {
    pages: drilled,
    link: linked,
    notes: stand.note ? [stand.note] : [],
    findings: [...findingsOf(drilled, linked)],
  };
}

/** One browser reads the site. Then the origin and signalling are cut, and another opens every page. */
export async function drill(site: Survey, options: DrillOptions): Promise<Drill> {
  const endings: (() => unknown)[] = [];
  const end = async (): Promise<unknown> =>
    Promise.allSettled(endings.splice(0).map(async (each) => each()));
  const stop = (): void => void end();
  options.signal.addEventListener('abort', stop);
  try {
    const browsers: Browser[] = [];
    while (browsers.length < 2) {
      const browser = await launchChromium((flag) => flag !== '--no-proxy-server');
      endings.push(() => browser.close());
      browsers.push(browser);
    }
    const stand = await standOf(site);
    endings.push(stand.close);
    const cutter = await Cutter.open([stand.root, ...stand.signaling]);
    endings.push(() => cutter.close());
    return await play(site, stand, cutter, browsers, options);
  } catch (error) {
    options.signal.throwIfAborted();
    throw error;
  } finally {
    options.signal.removeEventListener('abort', stop);
    await end();
  }
}
