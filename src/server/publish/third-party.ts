import { randomUUID } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { readFile, rename, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import mime from 'mime';
import { chunksOf } from '../../peer/origin/origin.ts';
import { matches } from '../../content/path-patterns.ts';
import { OWN_PATHS } from '../../content/paths.ts';
import { mediaTypeOf } from './content-type.ts';
import { causeOf, GatewayError, type Warn } from '../failure.ts';
import { hashFile, type HashedFile } from './hash-file.ts';
import { inParallel } from '../files/long-work.ts';
import type { PublishOptions, ThirdPartyUse } from '../config/options.ts';
import { linksIn } from './references.ts';
import { digestOf } from '../http/representation.ts';
import { makeWorkFolder } from '../files/work-folder.ts';
import { writeWhole } from '../files/write-whole.ts';

const MAX_BYTES = 64 * 2 ** 20;
const DOWNLOADS_AT_ONCE = 6;
const NAMED_A_HOST = 10;
/** With a copy from an earlier run, a hall with no internet should not wait long to start. */
const TIMEOUT_MS = { first: 60_000, again: 5000 };
/** Font services choose a format by the browser that asks. */
const USER_AGENT =
  'Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/130.0.0.0 Safari/537.36 Hopcache';

export interface ForeignCopy {
  /** From the site's root. */
  path: string;
  file: HashedFile;
}

export interface ThirdPartyOptions extends Pick<PublishOptions, 'thirdParty' | 'onThirdParty'> {
  workFolder: string;
  /** Rejects where a listed URL cannot be had, in place of going on without it. */
  isStrict: boolean;
  warn: Warn;
}

/** Copies of the listed documents on other hosts. Each is downloaded once a run, and kept on disk. */
export class ThirdPartyCopies {
  readonly #options: ThirdPartyOptions;
  readonly #listed: string[];
  readonly #copies = new Map<string, ForeignCopy | undefined>();
  readonly #reported = new Set<string>();

  constructor(options: ThirdPartyOptions) {
    this.#options = options;
    this.#listed = (options.thirdParty ?? []).map((url) => new URL(url).href.replace(/#.*/, ''));
  }

  /** By URL, in order: those listed in full, and those of `used` that a pattern covers. */
  async copiesFor(used: Iterable<string>): Promise<Map<string, ForeignCopy>> {
    const all = new Set([...this.#listed.filter((url) => !url.endsWith('*')), ...used]);
    const found = new Map<string, ForeignCopy>();
    // A listed style sheet may name more, such as its fonts.
    for (let done = 0; done < all.size;) {
      const round = [...all].slice(done);
      done = all.size;
      const wanted = round.filter((url) => this.#listed.some((pattern) => matches(pattern, url)));
      const take = async (url: string): Promise<void> => {
        if (!this.#copies.has(url)) this.#copies.set(url, await this.#obtain(url));
        const copy = this.#copies.get(url);
        if (copy) found.set(url, copy);
        for (const named of copy?.file.foreign ?? []) all.add(named);
      };
      await inParallel(wanted, take, DOWNLOADS_AT_ONCE);
    }
    const news = [...all].filter((url) => !this.#reported.has(url)).sort();
    for (const url of news) this.#reported.add(url);
    if (news.length > 0)
      this.#options.onThirdParty?.(news.map((url) => ({ url, isShared: found.has(url) })));
    return new Map([...found].sort(([a], [b]) => (a < b ? -1 : 1)));
  }

  async #obtain(url: string): Promise<ForeignCopy | undefined> {
    const { workFolder, isStrict, warn } = this.#options;
    const name = digestOf(Buffer.from(url)).replaceAll(/[_-]/g, '').toLowerCase();
    const location = join(workFolder, `third-party-${name}`);
    let type = await readFile(`${location}.type`, 'utf8').catch(() => undefined);
    try {
      await makeWorkFolder(workFolder);
      type = await download(url, location, type ? TIMEOUT_MS.again : TIMEOUT_MS.first);
    } catch (error) {
      const cause = `Cannot download ${url}: ${causeOf((error as Error).cause ?? error)}.`;
      if (!type && isStrict) {
        throw new GatewayError('third-party', `${cause} Mend the URL, or take it off the list.`);
      }
      warn(`${cause} ${type ? 'The copy from an earlier run is used.' : 'It is not shared.'}`);
      if (!type) return undefined;
    }
    const path = `/${OWN_PATHS.thirdParty}${name}.${mime.getExtension(type) ?? 'bin'}`;
    const stats = await stat(location, { bigint: true });
    const file = await hashFile({ name: path, location, stats }, { secrets: [] });
    const sheet = type.startsWith('text/css') ? await readFile(location, 'utf8') : '';
    const foreign = linksIn(sheet, type, url).map(({ href }) => href);
    return { path, file: { ...file, headers: { 'content-type': type }, foreign } };
  }
}

/** Lines for a person to read. Of many URLs, each host's first few are named. */
export function describeUses(uses: ThirdPartyUse[]): string[] {
  const seen = new Map<string, number>();
  const lines = uses.flatMap(({ url, isShared }) => {
    const { host } = new URL(url);
    const count = (seen.get(host) ?? 0) + 1;
    seen.set(host, count);
    return count > NAMED_A_HOST
      ? []
      : [`Third party, ${isShared ? 'shared' : 'not shared'}: ${url}`];
  });
  for (const [host, count] of seen) {
    if (count > NAMED_A_HOST) lines.push(`Third party: ${count - NAMED_A_HOST} more from ${host}`);
  }
  const cure = 'What is not shared fails with no uplink. To share it, list it with --third-party.';
  return uses.every(({ isShared }) => isShared) ? lines : [...lines, cure];
}

/** Resolves to the content type. The file changes only once all of it has come. */
async function download(url: string, location: string, timeoutMs: number): Promise<string> {
  const headers = { 'user-agent': USER_AGENT };
  const response = await fetch(url, { headers, signal: AbortSignal.timeout(timeoutMs) });
  const type = response.headers.get('content-type') ?? mediaTypeOf(new URL(url).pathname);
  // A page would be served as the site's own. It is also what a captive portal answers with.
  if (response.status !== 200 || /html/i.test(type)) {
    await response.body?.cancel();
    throw new Error(response.status === 200 ? 'it is a page' : `status ${response.status}`);
  }
  async function* bounded(): AsyncGenerator<Uint8Array> {
    let size = 0;
    for await (const chunk of chunksOf(response)) {
      if ((size += chunk.length) > MAX_BYTES)
        throw new Error(`it is over ${MAX_BYTES / 2 ** 20} MiB`);
      yield chunk;
    }
  }
  const draft = `${location}.${randomUUID()}.tmp`;
  try {
    await pipeline(bounded(), createWriteStream(draft));
    await rename(draft, location);
  } finally {
    await rm(draft, { force: true });
  }
  await writeWhole(`${location}.type`, type);
  return type;
}
