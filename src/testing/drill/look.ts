import type { Frame, Page, Request } from '@playwright/test';
import { FRAME_NAME, MISSING_META } from '../../browser/bridge/frame-host.ts';
import { isOwnPath } from '../../content/paths.ts';
import { parseCacheStatus } from '../answer.ts';

const LOAD_MS = 30_000;
/** A page has settled when it has asked for nothing for this long. */
const QUIET_MS = 400;
const SETTLE_MS = 12_000;

/** How one page looked in one browser. */
export interface Look {
  hasOpened: boolean;
  /** As `detail` in `Cache-Status`. */
  source: string | undefined;
  /** The URLs that it asked for in vain. */
  failed: string[];
  textChars: number;
  /** A JPEG. */
  picture: Buffer | undefined;
}

const siteFrame = (page: Page): Frame =>
  page
    .mainFrame()
    .childFrames()
    .find((each) => each.name() === FRAME_NAME) ?? page.mainFrame();

/** Opens a page, has it load its lazy pictures too, and takes its picture. */
export async function lookAt(page: Page, url: string, root: URL): Promise<Look> {
  const [open, failed] = [new Set<Request>(), new Set<string>()];
  let stirredAt = performance.now();
  const counts = (request: Request): boolean =>
    request.method() === 'GET' && !isOwnPath(`/${request.url().replace(root.href, '')}`);
  const begin = (request: Request): void => void (counts(request) && open.add(request));
  const end = async (request: Request): Promise<void> => {
    if (!open.has(request)) return;
    const { errorText = '' } = request.failure() ?? {};
    const status = (await request.response().catch(() => null))?.status() ?? 0;
    if (status >= 400 || (errorText && !errorText.includes('ABORTED'))) failed.add(request.url());
    open.delete(request);
    stirredAt = performance.now();
  };
  const onEnd = (request: Request): void => void end(request);
  const settle = async (): Promise<void> => {
    const endAt = (stirredAt = performance.now()) + SETTLE_MS;
    while (performance.now() < endAt && (open.size > 0 || performance.now() - stirredAt < QUIET_MS))
      await page.waitForTimeout(50);
  };
  page.on('request', begin).on('requestfinished', onEnd).on('requestfailed', onEnd);
  try {
    const response = await page
      .goto(url, { timeout: LOAD_MS, waitUntil: 'domcontentloaded' })
      .catch(() => null);
    await page.waitForLoadState('load', { timeout: LOAD_MS }).catch(() => undefined);
    await siteFrame(page)
      .evaluate(loadAllInPage)
      .catch(() => undefined);
    await settle();
    const shown = await siteFrame(page)
      .evaluate(readInPage, MISSING_META)
      .catch(() => undefined);
    const hasOpened = response?.ok() === true && shown?.isMissing === false;
    return {
      hasOpened,
      source: parseCacheStatus(response?.headers()['cache-status']).detail,
      failed: hasOpened ? [...failed].filter((each) => each !== url) : [],
      textChars: shown?.textChars ?? 0,
      picture: await page
        .screenshot({ type: 'jpeg', quality: 60, timeout: LOAD_MS })
        .catch(() => undefined),
    };
  } finally {
    page.off('request', begin).off('requestfinished', onEnd).off('requestfailed', onEnd);
  }
}

function loadAllInPage(): void {
  for (const image of document.querySelectorAll('img')) image.loading = 'eager';
}

function readInPage(missingMeta: string): { isMissing: boolean; textChars: number } {
  return {
    isMissing: document.querySelector(`meta[name=${missingMeta}]`) !== null,
    textChars: document.body?.innerText.trim().length ?? 0,
  };
}
