import { expect, test } from 'vitest';
import { configureScheme, SCHEMES } from '../../schemes/table.ts';
import { FETCHES_A_NEIGHBOUR } from './origin-fetches.ts';
import { UNROUTED_A_NEIGHBOUR } from './routing.ts';
import { PACKET_RATES } from './neighbour-scores.ts';
import { chain, graph } from '../test-network/index.ts';

const keys = Array.from({ length: 12 }, (_, at) => `/${at}`);

/** `liar` holds all and says so, but no document ever leaves it. */
function withLiar(scheme, ...chains) {
  const net = graph(...chains).with(SCHEMES[scheme], {
    settings: scheme === 'adaptive' ? { prefetchBytes: 0 } : {},
  });
  net.list(keys);
  for (const id of net.ids.filter((each) => /liar|holder/.test(each)))
    for (const key of keys) net.give(id, key);
  net.lose(({ from, packet }) => from === 'liar' && packet.copy !== undefined);
  net.advance(1000);
  return net;
}

test.each(['adaptive', 'simple-search'])(
  '%s: a neighbour that never delivers is dropped, and costs no request',
  (scheme) => {
    const net = withLiar(scheme, 'liar-a-b-holder');
    const answers = keys.map((key) => net.fetch('a', key, 'cached'));
    expect(answers.map((answer) => answer?.from)).toEqual(keys.map(() => 'holder'));
    expect(answers.at(-1).tookMs).toBeLessThanOrEqual(80);
    if (scheme === 'adaptive') expect(answers[1].tookMs).toBe(40);
    else expect(net.neighbours('a')).toEqual(['b']);
  },
);

test('an honest forwarder outlasts the liar behind it', () => {
  const net = withLiar('adaptive', 'other-a-forwarder-liar');
  for (const key of keys) expect(net.fetch('a', key, 'cached')).toBeUndefined();
  expect(net.neighbours('forwarder')).toEqual(['a']);
});

test('one wrong claim counts once, however often it is tried', () => {
  const net = withLiar('adaptive', 'other-a-liar');
  for (let time = 0; time < 10; time++) net.fetch('a', '/0', 'cached');
  expect(net.neighbours('a')).toContain('liar');
});

test('the last link is kept, whatever it does', () => {
  const net = withLiar('adaptive', 'a-liar');
  for (const key of keys) net.fetch('a', key, 'cached');
  expect(net.neighbours('a')).toEqual(['liar']);
});

test('a page of files that are all late at once is one strike', () => {
  const net = withLiar('adaptive', 'other-a-holder');
  net.delay('reply', 3000);
  const requests = keys.map((key) => net.request('a', key, 'cached'));
  for (const request of requests) expect(net.finish(request)).toBeDefined();
  expect(net.neighbours('a')).toContain('holder');
});

const from = (sender, message, way = { route: [] }) => ({
  message,
  path: [sender],
  hopsLeft: 4,
  ...way,
});
const query = (at) => ({ id: at, key: `/${at}`, want: 'fresh' });

test("a flood is cut to one link's rate limit, and another link's packets still pass", () => {
  const net = graph('flooder-a-b', 'a-holder').with(configureScheme('simple-search', {}));
  net.give('holder', '/map');
  for (let at = 0; at < 2 * PACKET_RATES.flood.burst; at++) {
    net.inject('a', from('flooder', { kind: 'request', query: query(at) }, { flood: at }));
  }
  expect(net.count(({ to }) => to === 'b')).toBe(PACKET_RATES.flood.burst);
  expect(net.fetch('b', '/map')).toMatchObject({ from: 'holder' });
});

test("one neighbour gets only its share of a gateway's fetches", () => {
  const net = chain('greedy', 'gateway', 'b').with(SCHEMES.none);
  net.origin.delayMs = 3000;
  for (let at = 0; at < 2000; at++)
    net.inject('gateway', from('greedy', { kind: 'get', query: query(at) }));
  expect(net.origin.fetches).toHaveLength(FETCHES_A_NEIGHBOUR);
  expect(net.fetch('b', '/map')).toMatchObject({ source: 'gateway' });
});

test('one neighbour can start only its share of searches for routes', () => {
  const net = chain('greedy', 'a', 'gateway').with(SCHEMES.none);
  for (let at = 0; at < 2000; at++)
    net.inject('a', from('greedy', { kind: 'get', query: query(at) }, { to: `x${at}` }));
  expect(net.count(({ kind, to }) => kind === 'route-request' && to === 'gateway')).toBe(
    UNROUTED_A_NEIGHBOUR,
  );
  expect(net.fetch('a', '/map')).toMatchObject({ source: 'gateway' });
});
