import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Watchdog } from './watchdog.ts';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

const taking = (ms) => () => new Promise((resolve) => setTimeout(resolve, ms, 'done'));
const outcome = (work) => work.catch(({ name }) => name);

test('a long queue that keeps moving is waited for', async () => {
  const watchdog = new Watchdog(2000);
  const all = [1, 2, 3, 4, 5].map((at) => outcome(watchdog.watch(taking(1400 * at))));
  await vi.advanceTimersByTimeAsync(7000);
  expect(await Promise.all(all)).toEqual(Array(5).fill('done'));
});

test('a stuck store fails its work, refuses more, and is used again once it moves', async () => {
  const watchdog = new Watchdog(2000);
  const stuck = outcome(watchdog.watch(taking(10_000)));
  await vi.advanceTimersByTimeAsync(2000);
  expect(await stuck).toBe('StuckStore');
  const start = vi.fn(async () => 'done');
  expect(await outcome(watchdog.watch(start))).toBe('StuckStore');
  expect(start).not.toHaveBeenCalled();

  await vi.advanceTimersByTimeAsync(8000);
  expect(await watchdog.watch(start)).toBe('done');
});
