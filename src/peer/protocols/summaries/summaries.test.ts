import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { entryOf } from '../../../core/document.ts';
import { lists, slotOf } from './listing.ts';
import { Summaries } from './summaries.ts';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

const entry = (key, ttlMs = 60_000) =>
  entryOf({ key, version: 'v1', size: 1, ttlMs, ageMs: 0 }, Date.now(), 1);
const paths = (length, folder) => Array.from({ length }, (_, at) => `/${folder}/${at}.html`);

function asker() {
  const summaries = new Summaries(() => []);
  const meet = (held = []) => {
    const holder = new Summaries(() => held);
    const inward = { outbox: { send: () => true }, close: vi.fn() };
    const line = { isBlocked: false, sent: [] };
    const send = ({ body }) => {
      if (line.isBlocked) return false;
      line.sent.push(JSON.stringify(body));
      summaries.receive(inward, JSON.parse(line.sent.at(-1)));
      return true;
    };
    summaries.up(inward);
    holder.up({ outbox: { send } });
    return { holder, held, line, inward };
  };
  const sees = (key, version = 'v1') => lists(summaries.nearby, slotOf(key, version));
  return { summaries, meet, sees };
}

test('neighbours list what they hold, in that version, until they leave', () => {
  const { summaries, meet, sees } = asker();
  const { inward } = meet([entry('/map')]);
  meet([entry('/talks')]);
  expect([sees('/map'), sees('/talks')]).toEqual([true, true]);
  expect([sees('/map', 'v2'), sees('/food')]).toEqual([false, false]);
  summaries.down(inward);
  expect([sees('/map'), sees('/talks')]).toEqual([false, true]);
});

test("a page's files go as one small delta, and a quiet terminal sends nothing", () => {
  const { meet, sees } = asker();
  const { holder, held, line } = meet();
  for (const path of paths(30, 'page')) {
    held.push(entry(path));
    holder.holdingsChanged();
  }
  vi.advanceTimersByTime(50);
  expect(paths(30, 'page').every((path) => sees(path))).toBe(true);
  vi.advanceTimersByTime(10_000);
  expect(line.sent).toHaveLength(2);
  expect(line.sent[1].length).toBeLessThan(200);
});

test('a copy leaves the listing when it expires, and returns when it is renewed', () => {
  const { meet, sees } = asker();
  const { held } = meet([entry('/map', 5000)]);
  vi.advanceTimersByTime(5000);
  expect(sees('/map')).toBe(false);
  held[0].vouchedAt = Date.now();
  vi.advanceTimersByTime(1000);
  expect(sees('/map')).toBe(true);
});

test('a delta that could not be sent is sent later', () => {
  const { meet, sees } = asker();
  const { held, line } = meet();
  line.isBlocked = true;
  held.push(entry('/map'));
  vi.advanceTimersByTime(1000);
  line.isBlocked = false;
  vi.advanceTimersByTime(1000);
  expect(sees('/map')).toBe(true);
});

test('10,000 documents are all listed, in under 6 kB', () => {
  const { meet, summaries } = asker();
  const { line } = meet(paths(10_000, 'site').map((path) => entry(path)));
  const { nearby } = summaries;
  expect(paths(10_000, 'site').every((path) => lists(nearby, slotOf(path, 'v1')))).toBe(true);
  expect(line.sent.join('').length).toBeLessThan(6000);
});

test('with 330 documents held, about one other in 100 is wrongly listed', () => {
  const { meet, sees } = asker();
  meet(paths(330, 'held').map((path) => entry(path)));
  expect(paths(2000, 'other').filter((path) => sees(path)).length).toBeLessThan(35);
});

test('nothing is ruled out while a neighbour has not said, or speaks in a later form', () => {
  const { summaries, meet } = asker();
  const { inward } = meet();
  summaries.receive(inward, { filter: 'another kind' });
  expect(summaries.nearby).toBeUndefined();
  summaries.down(inward);
  summaries.up({ outbox: { send: () => true } });
  expect(summaries.nearby).toBeUndefined();
});

test.each([
  [null],
  [{ flip: [2 ** 15] }],
  [{ flip: [-1] }],
  [{ all: 'AA' }],
  [{ all: '!'.repeat(5462) }],
])('malformed summary %# closes its link', (body) => {
  const { summaries, meet } = asker();
  const { inward } = meet();
  summaries.receive(inward, body);
  expect(inward.close).toHaveBeenCalledWith('bad-segment');
});

test('no timer outlives the last link', () => {
  const summaries = new Summaries(() => []);
  const link = { outbox: { send: () => true } };
  summaries.up(link);
  summaries.down(link);
  summaries.holdingsChanged();
  expect(vi.getTimerCount()).toBe(0);
});
