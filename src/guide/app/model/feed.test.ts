import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Feed } from './feed.ts';

const answer = (body, status = 'fwd=miss; detail=origin', age = 0) =>
  new Response(body, { headers: { 'Cache-Status': `hopcache; ${status}`, Age: String(age) } });
const fetch = vi.fn();
const pass = (ms = 0) => vi.advanceTimersByTimeAsync(ms);

async function feedOf(first) {
  const feed = new Feed('schedule.json', Number.isInteger, () => undefined);
  fetch.mockReset().mockResolvedValueOnce(first);
  feed.need();
  await pass();
  return feed;
}

beforeEach(() => {
  vi.useFakeTimers({ now: 1_000_000 });
  vi.stubGlobal('fetch', fetch);
});
afterEach(() => void vi.clearAllTimers());

test('it says where the file came from, even after reading its own copy again', async () => {
  const feed = await feedOf(answer('1', 'hit; ttl=60; detail=peer; hops=2', 240));
  expect(feed.source).toEqual({ detail: 'peer', hops: 2, isStale: false, vouchedAtMs: 760_000 });
  fetch.mockResolvedValueOnce(answer('1', 'hit; ttl=-5; detail=stale', 305));
  feed.refresh();
  await pass();
  expect(feed.source).toEqual({ detail: 'peer', hops: 2, isStale: true, vouchedAtMs: 695_000 });
});

test('it keeps the last value through every kind of failure, until the new one comes', async () => {
  const feed = await feedOf(answer('1'));
  fetch
    .mockResolvedValueOnce(new Response('2', { status: 504 }))
    .mockRejectedValueOnce(new TypeError('offline'))
    .mockResolvedValueOnce(answer('<h1>Log in to the Wi-Fi</h1>'))
    .mockResolvedValueOnce(answer('"another format"'))
    .mockResolvedValueOnce(answer('2'));
  feed.supersede();
  await pass(14_000);
  expect(feed).toMatchObject({ value: 1, isBehind: true });
  await pass(600_000);
  expect(feed).toMatchObject({ value: 2, isBehind: false });
  expect(fetch).toHaveBeenCalledTimes(6);
});

test('a slow answer does not undo a newer one', async () => {
  const slow = {};
  const feed = await feedOf(new Promise((resolve) => (slow.resolve = resolve)));
  fetch.mockResolvedValueOnce(answer('2'));
  feed.supersede();
  await pass();
  slow.resolve(answer('1'));
  await pass();
  expect(feed.value).toBe(2);
});
