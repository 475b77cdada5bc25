import { expect, test } from 'vitest';
import { askGateway } from '../test-network/ask-gateway.ts';
import { chain } from '../test-network/index.ts';

/** A terminal with room for three documents, holding those given, the least recently used first. */
function holding(keys, scheme = askGateway) {
  const net = chain('gateway', 'me').with(scheme, { budgetBytes: 3000 });
  for (const key of keys) net.fetch('me', key);
  return net;
}

test('a large document evicts as many as it needs, and no more', () => {
  const net = holding(['/a', '/b', '/c']);
  net.give('me', '/large', { size: 1001 });
  expect(net.keys('me')).toEqual(['/c', '/large']);
});

test('a document larger than the budget is served, and evicts nothing', () => {
  const net = holding(['/a']);
  net.origin.publish('/huge', { size: 3001 });
  expect(net.fetch('me', '/huge')).toMatchObject({ copy: { size: 3001 } });
  expect(net.keys('me')).toEqual(['/a']);
});

test("a new version takes the old one's room", () => {
  const net = holding(['/a', '/b', '/c']);
  net.origin.publish('/c');
  net.give('me', '/c');
  expect(net.keys('me')).toEqual(['/a', '/b', '/c']);
  expect(net.entry('me', '/c')).toMatchObject({ version: 'v2', uses: 2 });
});

test('a copy vouched for earlier does not replace one vouched for later', () => {
  const net = holding(['/a']);
  net.origin.publish('/a');
  expect(net.give('me', '/a', { ageMs: 60_000 })).toBe(false);
  expect(net.entry('me', '/a').version).toBe('v1');
});

test('the store survives a restart, and is cut down to a smaller budget', () => {
  const net = holding(['/a', '/b', '/c']);
  net.advance(1);
  net.tell('me', { type: 'used', key: '/a' });
  net.options.budgetBytes = 2000;
  net.restart('me');
  expect(net.keys('me')).toEqual(['/a', '/c']);
  expect(net.fetch('me', '/a')).toMatchObject({ source: 'local' });
});

test('a scheme that stores something on hearing of an eviction cannot break the budget', () => {
  const net = holding(['/a', '/b', '/c'], {
    ...askGateway,
    start: (node) => ({
      ...askGateway.start(node),
      dropped: ({ key }) => key === '/a' && node.cache.keep(net.origin.copy('/extra'), 1),
    }),
  });
  net.give('me', '/d');
  expect(net.keys('me')).toEqual(['/c', '/d', '/extra']);
});

test('only the version named is invalidated', () => {
  const net = holding(['/a']);
  net.tell('me', { type: 'invalid', key: '/a', version: 'v0' });
  expect(net.keys('me')).toEqual(['/a']);
  net.tell('me', { type: 'invalid', key: '/a', version: 'v1' });
  expect(net.keys('me')).toEqual([]);
});

test('what the service worker stored counts against the budget', () => {
  const net = holding(['/a', '/b', '/c']);
  net.tell('me', { type: 'obtained', copy: net.origin.copy('/d') });
  expect(net.keys('me')).toEqual(['/b', '/c', '/d']);
  net.origin.publish('/d', { size: 3001 });
  net.tell('me', { type: 'obtained', copy: net.origin.copy('/d') });
  expect(net.keys('me')).toEqual(['/b', '/c']);
});

test('what the service worker stored is removed unless admitted, or renews what is held', () => {
  const net = holding([], { ...askGateway, start: () => ({ search() {}, admit: () => false }) });
  net.give('me', '/held', { ttlMs: 1000 });
  net.advance(1000);
  for (const key of ['/held', '/new']) {
    net.tell('me', { type: 'obtained', copy: net.origin.copy(key) });
  }
  expect(net.keys('me')).toEqual(['/held']);
  expect(net.fetch('me', '/held')).toMatchObject({ source: 'local' });
});

test('a pinned document is kept though the scheme declines it, and outlasts all others', () => {
  const choosy = {
    ...askGateway,
    start: (node) => ({ ...askGateway.start(node), admit: ({ copy }) => copy.key !== '/pinned' }),
  };
  const isPinned = (key) => key === '/pinned';
  const net = chain('gateway', 'me').with(choosy, { budgetBytes: 3000, isPinned });
  net.origin.publish('/pinned', { ttlMs: 1000 });
  net.fetch('me', '/pinned');
  net.advance(2000);
  for (const key of ['/a', '/b', '/c']) net.fetch('me', key);
  expect(net.keys('me')).toEqual(['/b', '/c', '/pinned']);
  expect(net.give('me', '/large', { size: 2000 })).toBe(true);
  expect(net.keys('me')).toEqual(['/large', '/pinned']);
});

test('a document that would fit only in place of pinned ones evicts nothing', () => {
  const isPinned = (key) => key === '/a';
  const net = chain('gateway', 'me').with(askGateway, { budgetBytes: 3000, isPinned });
  for (const key of ['/a', '/b', '/c']) net.fetch('me', key);
  expect(net.give('me', '/large', { size: 2001 })).toBe(false);
  expect(net.keys('me')).toEqual(['/a', '/b', '/c']);
});
