import { afterEach, expect, test, vi } from 'vitest';
import { prefetchLogIn } from './prefetch-log.ts';

const MINUTE_MS = 60_000;

const atMinute = (minute) => vi.setSystemTime(minute * MINUTE_MS);
afterEach(() => vi.useRealTimers());

const logIn = (saved) =>
  prefetchLogIn({ get: (name) => saved.get(name) ?? null, set: saved.set.bind(saved) });

test('a later page finds the last hour, summed by the minute', () => {
  const saved = new Map();
  for (const [minute, bytes] of [
    [100, 7],
    [130, 20],
    [130.5, 30],
  ]) {
    atMinute(minute);
    logIn(saved).add(bytes);
  }
  expect(saved.get('prefetched')).toBe('100:7 130:50');
  atMinute(160);
  expect(logIn(saved).recent()).toEqual([{ ageMs: 30 * MINUTE_MS, bytes: 50 }]);
});

test('a refund comes off the minute that was charged, and never off an earlier one', () => {
  const saved = new Map([['prefetched', '90:7 100:30 105:9']]);
  atMinute(105.5);
  logIn(saved).refund(15, 5 * MINUTE_MS);
  expect(saved.get('prefetched')).toBe('90:7 100:15 105:9');
  logIn(saved).refund(20, 5.6 * MINUTE_MS);
  expect(saved.get('prefetched')).toBe('90:7 105:9');
});

test('a refund of the only charge leaves nothing for a later page', () => {
  const saved = new Map();
  atMinute(100);
  logIn(saved).add(30);
  logIn(saved).refund(30, 0);
  expect(logIn(saved).recent()).toEqual([]);
});

test('a clock that is set back stops prefetch for an hour at most', () => {
  const saved = new Map([['prefetched', '9000:5 9001:6']]);
  atMinute(100);
  expect(logIn(saved).recent()).toEqual([{ ageMs: 0, bytes: 11 }]);
  atMinute(160);
  expect(logIn(saved).recent()).toEqual([]);
});

test('damaged or blocked storage leaves prefetch working', () => {
  atMinute(100);
  expect(logIn(new Map([['prefetched', '{"a":-1} 99:x 99:4']])).recent()).toEqual([
    { ageMs: MINUTE_MS, bytes: 4 },
  ]);
  const set = vi.fn(() => {
    throw new Error('Full');
  });
  expect(() => prefetchLogIn({ get: () => null, set }).add(5)).not.toThrow();
  expect(set).toHaveBeenCalledOnce();
});
