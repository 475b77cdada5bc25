import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Scavenger } from './scavenger.ts';

beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'performance'] }));
afterEach(() => void vi.useRealTimers());

function setUp({ hasRanges = true } = {}) {
  const scavenger = new Scavenger();
  const asked = [];
  async function take(path, size, isUrgent = false) {
    const job = { record: { path, size, headers: {} }, download: new AbortController(), isUrgent };
    const ask = async (range) => {
      asked.push(`${path} ${range}`);
      await new Promise((resolve) => setTimeout(resolve, 500));
      const [first, last] = (hasRanges && range?.match(/\d+/g).map(Number)) || [0, size - 1];
      const status = hasRanges && range ? 206 : 200;
      return { response: { status }, chunks: [new Uint8Array(last + 1 - first)] };
    };
    let bytes = 0;
    for await (const { length } of scavenger.chunks(job, ask)) bytes += length;
    return bytes;
  }
  return { scavenger, asked, take };
}

test('documents come one at a time and in slices, the essential ones first', async () => {
  const { asked, take } = setUp();
  const all = Promise.all([take('/a', 20_000), take('/b', 100), take('/essential', 100, true)]);
  await vi.runAllTimersAsync();
  expect(await all).toEqual([20_000, 100, 100]);
  expect(asked.map((each) => each.split(' ')[0])).toEqual(['/a', '/essential', '/a', '/a', '/b']);
  expect(asked[0]).toBe('/a bytes=0-8191');
});

test('it waits while a person uses the uplink, and drops what they have fetched', async () => {
  const { scavenger, asked, take } = setUp();
  const dropped = expect(take('/a', 1e6)).rejects.toThrow('abort');
  await vi.advanceTimersByTimeAsync(100);
  scavenger.giveWay('/other');
  await vi.advanceTimersByTimeAsync(2900);
  expect(asked).toHaveLength(1);
  scavenger.giveWay('/a');
  await dropped;
  expect(scavenger.mayTake('/a')).toBe(true);
});

test('once a neighbour waits for it, the rest comes at once', async () => {
  const { scavenger, asked, take } = setUp();
  const taking = take('/a', 1e6);
  await vi.advanceTimersByTimeAsync(100);
  scavenger.hurry('/a');
  await vi.runAllTimersAsync();
  expect([await taking, asked]).toEqual([1e6, ['/a bytes=0-8191', '/a bytes=8192-999999']]);
});

test('a host that ignores ranges is asked once', async () => {
  const { asked, take } = setUp({ hasRanges: false });
  const taking = take('/a', 1e6);
  await vi.runAllTimersAsync();
  expect([await taking, asked.length]).toEqual([1e6, 1]);
});
