import { afterEach, expect, test, vi } from 'vitest';
import { MAX_MISSED, MISSED_LIFE_MS, MissedDocuments } from './missed.ts';

function preferences(text = null) {
  return { get: () => text, set: (_, value) => (text = value) };
}

afterEach(() => vi.useRealTimers());

test('the latest are remembered across a reload, until they are taken', () => {
  const kept = preferences();
  const missed = new MissedDocuments(kept);
  for (let count = 0; count < MAX_MISSED; count++) missed.add(`/${count}`);
  missed.add('/0');
  missed.add('/last');
  expect(missed.take((path) => path === '/2')).toEqual(['/2']);
  const paths = new MissedDocuments(kept).paths();
  expect([paths.length, paths[0], ...paths.slice(-2)]).toEqual([63, '/3', '/0', '/last']);
});

test.each([1, -1])('they are forgotten, on disk too, when the clock has moved far (%i)', (sign) => {
  const kept = preferences();
  new MissedDocuments(kept).add('/map');
  vi.setSystemTime(Date.now() + sign * (MISSED_LIFE_MS + 1000));
  expect(new MissedDocuments(kept).paths()).toEqual([]);
  expect(kept.get()).not.toContain('/map');
});

test.each(['{', '[]', '{"format":2,"asked":[]}', '{"format":1,"asked":[[1,2]]}'])(
  'a list such as %s remembers nothing',
  (text) => expect(new MissedDocuments(preferences(text)).paths()).toEqual([]),
);

test('the first format keeps opening', () => {
  const text = `{"format":1,"asked":[["/map",${Date.now()}]]}`;
  expect(new MissedDocuments(preferences(text)).paths()).toEqual(['/map']);
});

test('with storage full, they last as long as the page', () => {
  const set = () => {
    throw new Error('Full.');
  };
  const missed = new MissedDocuments({ get: () => null, set });
  missed.add('/map');
  expect(missed.paths()).toEqual(['/map']);
});
