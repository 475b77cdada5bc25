import { describe, expect, test } from 'vitest';
import { chain } from '../../../../core/test-network/index.ts';
import adaptive from '../../index.ts';
import { SPARE_BYTES_PER_MS } from './pace.ts';

const names = (count, prefix = '/d') => Array.from({ length: count }, (_, at) => `${prefix}${at}`);
const isFill = ({ packet }) => packet.message.isFill === true;
const ROOMY = { budgetBytes: 2 ** 30 };

/** `holder` has every document, and `me` has none, and no link yet. */
function apart(keys, { essential = [], size = 1000, ...options } = {}) {
  const net = chain('holder').with(adaptive, { ...ROOMY, ...options });
  net.add('me');
  for (const key of keys) net.origin.publish(key, { size });
  net.list(keys, { essential });
  for (const key of keys) net.give('holder', key);
  return net;
}

/** Puts a terminal in a large crowd, where summaries go round only every 20 s. */
function surround(net, id, keys, essential) {
  const others = names(48, 'other');
  for (const [at, other] of others.entries()) {
    net.add(other);
    net.link(other, at < 4 ? id : others[at % 4]);
  }
  net.list(keys, { essential });
  net.advance(120_000);
  return others;
}

describe('essential documents', () => {
  test('come first after a link, although the visitor is busy', () => {
    const essential = names(10, '/e');
    const net = apart([...names(50), ...essential], { essential });
    net.link('me', 'holder');
    for (let step = 0; step < 10; step++) {
      net.tell('me', { type: 'used', key: '/' });
      net.advance(20);
    }
    expect(net.keys('me')).toEqual(essential);
  });

  test('follow a release that comes after the summary, in a large crowd', () => {
    const net = apart(['/e'], { essential: ['/e'] });
    surround(net, 'holder', ['/e'], ['/e']);
    net.origin.publish('/e');
    const catalogue = net.list(['/a', '/e'], { essential: ['/e'], at: ['holder'] });
    net.give('holder', '/e');
    net.link('me', 'holder');
    net.advance(100);
    net.tell('me', { type: 'catalogue', catalogue });
    net.advance(100);
    expect(net.entry('me', '/e')?.version).toBe('v2');
  });

  test('cross a large crowd without waiting for its rounds, or asking the origin', () => {
    const net = apart([]);
    const others = surround(net, 'holder', ['/e'], ['/e']);
    net.give('holder', '/e');
    net.advance(200);
    expect(net.holders('/e')).toEqual(['holder', ...others].sort());
    expect(net.origin.fetches).toEqual([]);
  });

  test('are paced after the first mebibyte', () => {
    const essential = names(40);
    const net = apart(essential, { essential, size: 2 ** 18 });
    net.link('me', 'holder');
    net.advance(100);
    expect(net.keys('me').length).toBeLessThanOrEqual(5);
    net.advance(30_000);
    expect(net.keys('me')).toHaveLength(40);
  });

  test('are asked for ever more seldom from a neighbour that never delivers', () => {
    const net = apart(['/e'], { essential: ['/e'] });
    net.lose('reply');
    net.link('me', 'holder');
    net.advance(120_000);
    expect(net.count('get')).toBeLessThan(12);
  });
});

test('what was asked for in vain costs no message until a holder appears, and then comes from afar', () => {
  const terminals = { me: { missed: () => ['/a', '/withdrawn'] }, between: { budgetBytes: 0 } };
  const net = apart(['/a', '/b'], { terminals });
  net.add('between');
  net.list(['/a', '/b']);
  net.link('me', 'between');
  net.advance(60_000);
  expect(Object.keys(net.counts())).toEqual(['summary']);
  net.link('between', 'holder');
  net.advance(200);
  expect(net.keys('me')).toEqual(['/a']);
});

describe('filling', () => {
  test('takes hundreds of documents in one look, and counts as no use of them', () => {
    const net = apart(names(300), { size: 20_000 });
    const { uses } = net.entry('holder', '/d0');
    net.link('me', 'holder');
    net.advance(10_000);
    expect(net.keys('me')).toHaveLength(300);
    expect(net.entry('holder', '/d0').uses).toBe(uses);
  });

  test('takes first what only one neighbour has, and evicts nothing', () => {
    const [common, rare] = [names(10, '/c'), names(10, '/r')];
    const terminals = { me: { budgetBytes: 7000 }, other: { budgetBytes: 10_000 } };
    const net = apart([...common, ...rare], { terminals });
    net.add('other');
    net.list([...common, ...rare]);
    for (const key of common) net.give('other', key);
    net.link('me', 'holder');
    net.link('me', 'other');
    net.advance(2000);
    expect(net.keys('me').filter((key) => rare.includes(key))).toHaveLength(5);
    expect(net.trail(isFill).filter((link) => link.startsWith('me'))).toHaveLength(5);
  });

  test.each(['me', 'holder'])('stops while the visitor of %s is busy, and then goes on', (id) => {
    const net = apart(names(300));
    net.link('me', 'holder');
    net.advance(500);
    const before = net.keys('me').length;
    for (let step = 0; step < 10; step++) {
      net.tell(id, { type: 'used', key: '/d0' });
      net.advance(300);
    }
    expect(net.keys('me').length).toBeLessThanOrEqual(before + 1);
    net.advance(20_000);
    expect(net.keys('me')).toHaveLength(300);
  });

  test('slows down when answers queue, gives no strikes for that, and recovers', () => {
    const net = apart(names(1500), { size: 20_000 });
    const countIn = (ms) => {
      net.clearLog();
      net.advance(ms);
      return net.count(isFill);
    };
    net.link('me', 'holder');
    const free = countIn(2000);
    const clear = net.delay('reply', 80);
    net.advance(3000);
    expect(countIn(2000)).toBeLessThan(free / 20);
    expect(net.act('me', (node) => node.scores.strikesOf('holder'))).toBe(0);
    clear();
    net.advance(3000);
    expect(countIn(2000)).toBeGreaterThan(free * 0.9);
  });

  test('a crowd together keeps to its share of the network', () => {
    const keys = names(200);
    const net = apart(keys, { size: 200_000, settings: { prefetchBytes: 2 ** 30 } });
    const others = names(24, 'other');
    for (const other of others) net.add(other);
    net.list(keys);
    for (const other of others) net.link(other, 'holder');
    net.advance(3000);
    net.clearLog();
    net.advance(20_000);
    const bytesPerMs = (net.count('reply') * 200_000) / 20_000;
    expect(bytesPerMs / SPARE_BYTES_PER_MS).toBeGreaterThan(0.7);
    expect(bytesPerMs / SPARE_BYTES_PER_MS).toBeLessThan(1.2);
  });

  test('leaves half of the store free, and a quarter once the uplink has failed', () => {
    const net = apart(names(100), { terminals: { me: { budgetBytes: 40_000 } } });
    net.uplink('me', true);
    net.link('me', 'holder');
    net.advance(1400);
    expect(net.keys('me')).toHaveLength(20);
    net.uplink('me', false);
    net.advance(3000);
    expect(net.keys('me')).toHaveLength(30);
  });

  test('leaves a quarter of the hourly cap for essential documents', () => {
    const net = apart(names(100), { settings: { prefetchBytes: 40_000 } });
    net.link('me', 'holder');
    net.advance(1400);
    expect(net.count(isFill)).toBe(30);
  });

  test.each(['me', 'holder'])('moves nothing if the connection of %s is metered', (id) => {
    const net = apart(names(10));
    net.tell(id, { type: 'uplink', up: false, isMetered: true });
    net.link('me', 'holder');
    net.advance(4000);
    expect(net.keys('me')).toEqual([]);
  });

  test('a request that joins a refused fill still gets its document', () => {
    const net = apart(['/a']);
    net.link('me', 'holder');
    net.tell('holder', { type: 'used', key: '/a' });
    net.until(() => net.count(isFill) === 1);
    expect(net.fetch('me', '/a', 'stale')).toMatchObject({ from: 'holder' });
  });
});
