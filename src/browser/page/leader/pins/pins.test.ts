import { expect, test } from 'vitest';
import { Pins } from './pins.ts';

const SIZES = { '/': 10, '/app/a.js': 30, '/app/b.js': 20, '/slides.pdf': 500, '/café.png': 5 };

function phone({ held = [], budgetBytes = 1000, saved = new Map() } = {}) {
  const records = [
    ...Object.entries(SIZES).map(([path, size]) => ({ path, size, version: 'v2', headers: {} })),
    { path: '/app', size: 0, version: 'v2', headers: { location: '/app/' } },
  ];
  const entries = new Map(held.map(([path, version = 'v2']) => [path, { version }]));
  const preferences = { get: (name) => saved.get(name) ?? null, set: saved.set.bind(saved) };
  return new Pins(preferences, () => ({ records, cache: { entries, budgetBytes } }));
}

test('what was pinned first is fetched first, and then the smallest', () => {
  const pins = phone({ held: [['/'], ['/app/a.js', 'v1']] });
  pins.pin(['/app/*']);
  pins.pin(['/*']);
  expect(pins.missing()).toEqual(['/app/b.js', '/app/a.js', '/café.png', '/slides.pdf']);
});

test('a holding counts current versions, and no redirect', () => {
  const pins = phone({ held: [['/'], ['/app/a.js', 'v1']] });
  expect(pins.holding(['/*'])).toEqual({
    isPinned: false,
    documents: 1,
    bytes: 10,
    totalDocuments: 5,
    totalBytes: 565,
    fits: true,
  });
});

test('what the store has no room for is not fetched', () => {
  const pins = phone({ budgetBytes: 510 });
  pins.pin(['/app/*', '/slides.pdf', '/']);
  expect(pins.missing()).toEqual(['/app/b.js', '/app/a.js', '/']);
  expect(pins.holding(['/slides.pdf']).fits).toBe(false);
});

test('pins outlast a visit, in any spelling of a path', () => {
  const saved = new Map();
  phone({ saved }).pin(['/index.html', '/cafe\u0301.png', '/app/*']);
  phone({ saved }).unpin(['/app/*']);
  expect(phone({ saved }).missing()).toEqual(['/', '/café.png']);
  expect(phone({ saved: new Map([['pins', '{']]) }).missing()).toEqual([]);
});

test.each([['/'], [['app/*']], [['/*.js']], [[7]], [undefined]])('%j is refused', (patterns) => {
  expect(() => phone().pin(patterns)).toThrow('is not a list of paths');
});
