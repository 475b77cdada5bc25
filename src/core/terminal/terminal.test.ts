import { describe, expect, test } from 'vitest';
import simpleSearch from '../../schemes/simple-search/index.ts';
import { MAX_SEARCHES } from './searches.ts';
import { askGateway } from '../test-network/ask-gateway.ts';
import { chain, clique, star } from '../test-network/index.ts';

describe('a gateway', () => {
  test('fetches for itself without asking the mesh', () => {
    const net = chain('gateway', 'a').with(simpleSearch);
    expect(net.fetch('gateway', '/map')).toMatchObject({ source: 'origin', hops: 0 });
    expect(net.sent).toEqual([]);
  });

  test('asks the mesh when its origin is down', () => {
    const net = chain('gateway', 'a').with(simpleSearch);
    net.give('a', '/map');
    net.origin.state = 'down';
    expect(net.fetch('gateway', '/map')).toMatchObject({ source: 'peer', from: 'a' });
  });

  test('fetches a document once for all who ask together', () => {
    const net = star('gateway', 'a', 'b', 'c').with(askGateway);
    const requests = ['a', 'b', 'c'].map((id) => net.request(id, '/map'));
    for (const request of requests) expect(net.finish(request).source).toBe('gateway');
    expect(net.origin.fetches).toEqual(['/map']);
  });

  test('gives up on an origin that hangs, and tries it again later', () => {
    const net = chain('gateway').with(askGateway);
    net.origin.state = 'hanging';
    expect(net.fetch('gateway', '/map')).toBeUndefined();
    net.origin.state = 'up';
    expect(net.fetch('gateway', '/map')).toMatchObject({ source: 'origin' });
  });

  test('can pass on a document with a TTL of zero, which it fetches anew each time', () => {
    const net = chain('gateway', 'a').with(simpleSearch);
    net.origin.publish('/scores', { ttlMs: 0 });
    expect(net.fetch('a', '/scores')).toMatchObject({ source: 'gateway' });
    expect(net.fetch('a', '/scores')).toMatchObject({ source: 'gateway' });
    expect(net.origin.fetches).toHaveLength(2);
  });

  test("lets its scheme shorten the origin's TTL, but not lengthen it", () => {
    const start = (node) => ({ ...askGateway.start(node), ttlMs: () => 5000 });
    const net = chain('gateway', 'a').with({ ...askGateway, start });
    net.origin.publish('/brief', { ttlMs: 1000 });
    expect(net.fetch('a', '/map').copy.ttlMs).toBe(5000);
    expect(net.fetch('a', '/brief').copy.ttlMs).toBe(1000);
  });
});

describe('a reply', () => {
  const reply = (query, copy) => ({
    message: { kind: 'reply', query, fetched: false },
    path: ['stranger'],
    hopsLeft: 0,
    route: [],
    copy,
  });

  test('that nobody asked for is not kept', () => {
    const net = chain('me', 'stranger').with(simpleSearch);
    net.inject('me', reply({ id: 1, key: '/ad', want: 'fresh' }, net.origin.copy('/ad')));
    expect(net.keys('me')).toEqual([]);
  });

  test.each([
    ['an expired copy', (copy) => ({ ...copy, ageMs: copy.ttlMs })],
    ['another document', (copy) => ({ ...copy, key: '/ad' })],
    ['no copy', () => undefined],
  ])('with %s counts as a refusal', (_, spoil) => {
    const net = star('me', 'stranger', 'holder').with(simpleSearch);
    for (const id of ['stranger', 'holder']) net.give(id, '/map');
    net.lose((sent) => sent.kind === 'confirm' && sent.to === 'stranger');
    const request = net.request('me', '/map');
    net.until(() => request.promised);
    net.inject('me', reply(net.sent[0].packet.message.query, spoil(net.origin.copy('/map'))));
    expect(net.finish(request)).toMatchObject({ from: 'holder', tookMs: 40 });
    expect(net.keys('me')).toEqual(['/map']);
  });
});

test('a search goes on when its flood fails on one link', () => {
  const net = clique('me', 'a', 'gateway').with(simpleSearch);
  const request = net.request('me', '/map');
  net.tell('me', { type: 'undelivered', to: 'a', packet: net.sent[0].packet });
  expect(net.finish(request)).toMatchObject({ from: 'gateway' });
});

test("a stranger's flood is held to this terminal's hop limit", () => {
  const net = chain('stranger', 'a', 'b', 'gateway').with(simpleSearch, {
    hopLimit: 2,
    terminals: { stranger: { hopLimit: 64 } },
  });
  net.request('stranger', '/map');
  net.settle();
  expect(net.trail('request')).toEqual(['stranger>a', 'a>b']);
});

test('a request that its scheme forgets ends at the timeout; one too many ends at once', () => {
  const net = chain('me').with({ ...askGateway, start: () => ({ search() {} }) });
  const requests = Array.from({ length: MAX_SEARCHES + 1 }, (_, n) => net.request('me', `/${n}`));
  expect(requests.pop().tookMs).toBe(0);
  net.advance(net.options.timeoutMs);
  expect(new Set(requests.map(({ tookMs }) => tookMs))).toEqual(new Set([net.options.timeoutMs]));
});

test('a prefetch is traced and kept, and a request can join it', () => {
  const net = chain('gateway', 'me').with(askGateway);
  net.act('me', (node) => node.prefetch('/map'));
  expect(net.fetch('me', '/map')).toMatchObject({ from: 'gateway' });
  net.act('me', (node) => node.prefetch('/map'));
  expect(net.traces).toEqual([{ at: 0, by: 'me', event: 'prefetch', key: '/map' }]);
  expect(net.count('get')).toBe(1);
});

test('timers run in order of time, then of setting, unless cancelled', () => {
  const net = chain('me').with(askGateway);
  const runs = [];
  net.act('me', (node) => {
    for (const [name, ms] of Object.entries({ d: 30, b: 20, c: 20, e: 40, a: 10 })) {
      node.after(ms, () => runs.push(`${name}${node.now}`));
    }
    node.after(5, () => runs.push('cancelled'))();
  });
  net.advance(100);
  expect(runs).toEqual(['a10', 'b20', 'c20', 'd30', 'e40']);
});
