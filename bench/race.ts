import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from 'puppeteer-core';
import { html, noise, sha256 } from '../e2e/fixtures/files.ts';
import { parseCacheStatus, type CacheStatus } from '../src/testing/answer.ts';
import type { Files } from '../src/testing/files.ts';
import type { Figure } from './part.ts';
import { median, ratioInterval } from './statistics.ts';

const DOCUMENT_BYTES = 10 * 1024;
/** A page's clock ticks every 0.1 ms, too coarse for one fetch. */
const FETCHES_A_SAMPLE = 5;
const WARM_UP_ROUNDS = 10;
/** Lets one contestant's background writes end, so that they are not charged to the next. */
const REST_MS = 40;

export interface Contestant {
  name: string;
  page: Page;
  /** What every response's `Cache-Status` must say. A rival's says nothing. */
  source?: Pick<CacheStatus, 'detail' | 'hops'>;
}

/** Runs in the page. The clock stops at the last byte of the last body. */
async function timeFetches(paths: string[]) {
  const answers = [];
  const start = performance.now();
  for (const path of paths) {
    const response = await fetch(path);
    answers.push({ path, headers: response.headers, body: await response.arrayBuffer() });
  }
  const meanMs = (performance.now() - start) / paths.length;
  const checks = answers.map(async ({ path, headers, body }) => ({
    path,
    cacheStatus: headers.get('cache-status') ?? '',
    digest: [...new Uint8Array(await crypto.subtle.digest('SHA-256', body))],
  }));
  return { meanMs, answers: await Promise.all(checks) };
}

/** Hopcache and a rival take turns to fetch the same documents, each document once. */
export class Race {
  readonly paths: string[];

  constructor(rounds: number) {
    const length = (WARM_UP_ROUNDS + rounds) * FETCHES_A_SAMPLE;
    this.paths = Array.from({ length }, (_, index) => `/documents/${index}.bin`);
  }

  get files(): Files {
    const documents = this.paths.map((path) => [path, noise(DOCUMENT_BYTES, path)]);
    return { 'index.html': html('Benchmark'), ...Object.fromEntries(documents) };
  }

  async run(ours: Contestant, rival: Contestant, atMost: number): Promise<Figure> {
    const lanes = [ours, rival].map((contestant) => ({ contestant, samples: [] as number[] }));
    for (let round = 0; round * FETCHES_A_SAMPLE < this.paths.length; round++) {
      const paths = this.paths.slice(round * FETCHES_A_SAMPLE, (round + 1) * FETCHES_A_SAMPLE);
      for (const { contestant, samples } of round % 2 ? lanes.toReversed() : lanes) {
        await sleep(REST_MS);
        const meanMs = await sample(contestant, paths);
        if (round >= WARM_UP_ROUNDS) samples.push(meanMs);
      }
    }
    const [oursMs = [], rivalMs = []] = lanes.map((lane) => lane.samples);
    return {
      value: median(oursMs) / median(rivalMs),
      unit: '×',
      atMost,
      interval: ratioInterval(oursMs, rivalMs),
      basis: [
        { name: ours.name, value: median(oursMs), unit: 'ms' },
        { name: rival.name, value: median(rivalMs), unit: 'ms' },
      ],
    };
  }
}

async function sample({ name, page, source }: Contestant, paths: string[]): Promise<number> {
  const { meanMs, answers } = await page.evaluate(timeFetches, paths);
  for (const { path, cacheStatus, digest } of answers) {
    if (Buffer.from(digest).toString('hex') !== sha256(noise(DOCUMENT_BYTES, path))) {
      throw new Error(`${name} gave the wrong bytes for ${path}.`);
    }
    const { detail, hops } = parseCacheStatus(cacheStatus);
    if (detail !== source?.detail || (hops ?? 0) !== (source?.hops ?? 0)) {
      throw new Error(`${name} got ${path} from the wrong place: "${cacheStatus}".`);
    }
  }
  return meanMs;
}
