import { afterEach, beforeEach, expect, test, vi } from 'vitest';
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
