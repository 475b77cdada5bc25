import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { BLOCK_BYTES, createRecord, measure } from '../../content/record.ts';
import { MAX_BUFFERED_BLOCKS } from '../transfer/body.ts';
import { Origin } from './origin.ts';

beforeEach(() => vi.useFakeTimers());
afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
});

/** It answers `/250` after 250 ms, and times out after a second. */
function slowOrigin() {
  vi.stubGlobal('fetch', (url, { signal }) => {
    return new Promise((resolve, reject) => {
      setTimeout(() => resolve(new Response()), Number(url.pathname.slice(1)));
      signal.addEventListener('abort', () => reject(signal.reason));
    });
  });
  const origin = new Origin('http://localhost/', 1000);
  const outcomes = async (delays, init = {}) => {
    const all = Promise.allSettled(delays.map((ms) => origin.open(String(ms), init)));
    await vi.runAllTimersAsync();
    return (await all).map(({ status }) => status === 'fulfilled');
  };
  return { origin, outcomes };
}

test('a request may queue behind others for as long as the origin is never silent', async () => {
  const { outcomes } = slowOrigin();
  expect(await outcomes([900, 1800, 2700, 3800])).toEqual([true, true, true, false]);
});

test('a request whose signal has aborted already is never sent', async () => {
  const fetch = vi.fn(async () => new Response());
  const origin = new Origin('http://localhost/', 1000);
  await expect(origin.open('a', { signal: AbortSignal.abort() }, fetch)).rejects.toThrow('abort');
  expect(fetch).not.toHaveBeenCalled();
});

test('a request that alone hangs is given up in the end', async () => {
  const steady = Array.from({ length: 20 }, (_, at) => 900 * (at + 1));
  const outcomes = await slowOrigin().outcomes(steady);
  expect(outcomes.indexOf(false)).toBe(16);
});

test("the latency follows the origin's answers, and not the HTTP cache's", async () => {
  const { origin, outcomes } = slowOrigin();
  await outcomes([20]);
  await outcomes([600]);
  expect(origin.latencyMs).toBe(600);
  await outcomes([20]);
  await outcomes([1], { cache: 'force-cache' });
  expect(origin.latencyMs).toBe(310);
});

const PIECE_BYTES = MAX_BUFFERED_BLOCKS * BLOCK_BYTES;
const long = new Uint8Array(PIECE_BYTES + BLOCK_BYTES + 5).fill(1, PIECE_BYTES);
const measured = await measure([long]);

function partOf(range) {
  if (!range) return new Response(long);
  const [start, last = Infinity] = range.match(/\d+/g).map(Number);
  return new Response(long.subarray(start, last + 1), { status: 206 });
}

/** Returns the ranges that the host was asked for, and for each block how many had been by then. */
async function download({ type = 'video/mp4', answer = partOf, ...options } = {}) {
  const ranges = [];
  vi.stubGlobal('fetch', async (_url, { headers: { range } }) => {
    ranges.push(range);
    return answer(range);
  });
  const facts = { path: '/long', status: 200, headers: { 'content-type': type }, ttlSeconds: 60 };
  const record = await createRecord({ ...facts, ...measured });
  const blocks = await new Origin('http://localhost/', 1000).document(record, options);
  const asked = [];
  while (!(await blocks.next()).done) asked.push(ranges.length);
  return { ranges, asked };
}

test('a long document is asked for in pieces, each when the reader comes to it', async () => {
  expect(await download()).toEqual({
    ranges: [`bytes=0-${PIECE_BYTES - 1}`, `bytes=${PIECE_BYTES}-`],
    asked: [...Array(MAX_BUFFERED_BLOCKS).fill(1), 2, 2],
  });
});

test('a range costs the origin only its own blocks', async () => {
  const ranges = [`bytes=${BLOCK_BYTES}-${3 * BLOCK_BYTES - 1}`];
  expect(await download({ first: 1, end: 3 })).toEqual({ ranges, asked: [1, 1] });
});

test('text is asked for whole, so that it can come compressed', async () => {
  expect((await download({ type: 'text/csv' })).ranges).toEqual([undefined]);
});

test('a host that ignores Range is asked once', async () => {
  const { asked } = await download({ answer: () => partOf() });
  expect(asked).toEqual(Array(MAX_BUFFERED_BLOCKS + 2).fill(1));
});

test('a document whose second piece is refused fails, and does not end short', async () => {
  const answer = (range) =>
    range.endsWith('-') ? new Response('', { status: 503 }) : partOf(range);
  await expect(download({ answer })).rejects.toThrow('The origin did not finish /long.');
});

test("a host that refuses a folder's address is asked for its index by name", async () => {
  const bytes = new TextEncoder().encode('Talks');
  const facts = { path: '/talks/', status: 200, headers: {}, ttlSeconds: 1 };
  const record = await createRecord({ ...facts, ...(await measure([bytes])) });
  const fetch = async ({ pathname }) =>
    pathname === '/talks/index.html' ? new Response(bytes) : new Response('', { status: 403 });
  const blocks = await new Origin('http://localhost/', 1000).document(record, { fetch });
  expect((await blocks.next()).value).toEqual(bytes);
});
