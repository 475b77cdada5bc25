import { expect, test } from 'vitest';
import { chain, clique, graph, star } from '../../../core/test-network/index.ts';
import adaptive from '../index.ts';

const KEYS = ['/map', '/menu', '/talks'];

/** With a catalogue, no prefetch, and the tables settled. */
function settled(topology, holders = {}, { settings, ...options } = {}) {
  const net = topology.with(adaptive, { settings: { prefetchBytes: 0, ...settings }, ...options });
  net.list(KEYS);
  for (const [id, facts] of Object.entries(holders)) net.give(id, '/map', facts);
  net.advance(2000);
  net.clearLog();
  return net;
}

const isSearching = ({ kind }) => kind !== 'summary';

test('a request goes straight to a holder three hops away, and nobody else hears of it', () => {
  const net = settled(graph('a-b-c-holder', 'a-x', 'b-y'), { holder: {} });
  expect(net.fetch('a', '/map')).toMatchObject({ from: 'holder', hops: 3, tookMs: 60 });
  expect(net.trail(isSearching)).toEqual(['a>b', 'b>c', 'c>holder', 'holder>c', 'c>b', 'b>a']);
});

test('the nearer of two holders is asked, and a copy comes before a nearer gateway', () => {
  const net = settled(graph('gateway-a-b-near', 'a-c-d-far'), { near: {}, far: {} });
  expect(net.fetch('a', '/map')).toMatchObject({ from: 'near', source: 'peer' });
  expect(net.origin.fetches).toEqual([]);
});

test('a forwarder that has just got the document answers in place of the holder', () => {
  const net = settled(chain('a', 'b', 'holder'), { holder: {} });
  net.give('b', '/map');
  expect(net.fetch('a', '/map')).toMatchObject({ from: 'b', hops: 1 });
});

test('a holder that the tables do not show yet is found by a survey', () => {
  const net = settled(chain('a', 'b', 'c', 'd'));
  net.lose('summary');
  net.give('d', '/map');
  expect(net.fetch('a', '/map')).toMatchObject({ from: 'd', hops: 3 });
});

test('with no catalogue, surveys alone find a document', () => {
  const net = chain('a', 'b', 'c').with(adaptive);
  net.give('c', '/map');
  expect(net.fetch('a', '/map')).toMatchObject({ from: 'c', hops: 2 });
});

test('when nobody has it, the search ends as soon as the furthest terminal has said so', () => {
  const net = settled(graph('a-b-c', 'a-d', 'b-d'));
  const request = net.request('a', '/map');
  expect(net.finish(request)).toBeUndefined();
  expect(request.tookMs).toBeLessThanOrEqual(60);
});

test('a holder beyond the hop limit is neither listed nor found', () => {
  const net = settled(chain('a', 'b', 'c', 'holder'), { holder: {} }, { hopLimit: 2 });
  expect(net.fetch('a', '/map')).toBeUndefined();
  expect(net.count('get')).toBe(0);
});

test('an expired copy is asked for only by a request that would take one', () => {
  const net = settled(chain('a', 'holder'), { holder: { ttlMs: 1000 } });
  expect(net.fetch('a', '/map', 'cached')).toBeUndefined();
  expect(net.count('get')).toBe(0);
  expect(net.fetch('a', '/map', 'stale')).toMatchObject({ from: 'holder' });
});

test('when the nearest holder leaves with the request under way, the next one answers', () => {
  const net = settled(graph('near-a-b-far'), { near: {}, far: {} });
  const request = net.request('a', '/map');
  net.remove('near');
  expect(net.finish(request)).toMatchObject({ from: 'far', tookMs: 40 });
});

test('a neighbour that claims everything and sends nothing only delays the answer', () => {
  const net = settled(graph('liar-a-b-holder'), { holder: {} });
  const runs = [{ row: 0, at: 9, words: [-1] }];
  const message = { kind: 'summary', catalogue: 1, isWhole: false, runs };
  net.inject('a', { message, path: ['liar'], hopsLeft: 0, route: [] });
  net.lose(({ to }) => to === 'liar');
  expect(net.fetch('a', '/map')).toMatchObject({ from: 'holder' });
  expect(net.trail('get')).toEqual(['a>liar', 'a>b', 'b>holder']);
});

test("a summary that a stranger routes through a neighbour is not taken for the neighbour's", () => {
  const net = settled(chain('a', 'b', 'stranger'));
  const runs = [{ row: 0, at: 9, words: [-1] }];
  const message = { kind: 'summary', catalogue: 1, isWhole: false, runs };
  net.inject('a', { message, path: ['stranger', 'b'], hopsLeft: 0, route: [] });
  net.fetch('a', '/map');
  expect(net.count('get')).toBe(0);
});

test('a change costs one word a row, and a mesh in which nothing changes is silent', () => {
  const net = settled(chain('a', 'b'));
  net.give('a', '/map');
  net.advance(600_000);
  expect(net.trail('summary')).toEqual(['a>b']);
  expect(net.sent[0].packet.message.runs.map(({ words }) => words.length)).toEqual([1, 1, 1, 1, 1]);
});

test('a holder that has gone fades from a ring, which cannot keep its word alive', () => {
  const net = settled(graph('a-b-c-a', 'c-holder'), { holder: {} });
  net.remove('holder');
  net.advance(2000);
  net.fetch('a', '/map');
  expect(net.count('get')).toBe(0);
});

test('a new catalogue moves every document to another bit, and the tables follow', () => {
  const net = settled(chain('a', 'b', 'holder'), { holder: {} });
  const catalogue = net.list(['/new', ...KEYS.toReversed()], { at: ['a'] });
  expect(net.fetch('a', '/map', 'cached')).toMatchObject({ from: 'holder' });
  net.give('holder', '/menu');
  net.advance(1000);
  for (const id of ['holder', 'b']) net.tell(id, { type: 'catalogue', catalogue });
  net.advance(1000);
  expect(net.fetch('a', '/menu', 'cached')).toMatchObject({ from: 'holder' });
  expect(net.count('survey')).toBe(0);
});

/** As the worker does: the mesh first, and then the origin, which takes half a second. */
function openTogether(net, ids) {
  const requests = ids.map((id) => net.request(id, '/map', 'cached'));
  net.advance(500);
  const failed = requests.filter(({ tookMs, found }) => tookMs !== undefined && !found);
  for (const { by } of failed) net.tell(by, { type: 'obtained', copy: net.origin.copy('/map') });
  net.advance(500);
  return failed.length;
}

const GATEWAYS = ['gateway1', 'gateway2', 'gateway3', 'gateway4', 'gateway5'];

test.each([
  ['a clique', clique(...GATEWAYS)],
  ['a chain', chain(...GATEWAYS)],
  ['a star', star(...GATEWAYS)],
])('%s of visitors who all ask at once costs the origin one fetch', (_, topology) => {
  const net = settled(topology);
  expect(openTogether(net, GATEWAYS)).toBe(1);
  expect(net.holders('/map')).toEqual(GATEWAYS);
  const unmerged = settled(topology, {}, { settings: { without: 'merging' } });
  expect(openTogether(unmerged, GATEWAYS)).toBe(GATEWAYS.length);
});

test('whoever waits for a visitor whose uplink fails is told at once', () => {
  const net = settled(chain('gateway1', 'gateway2'));
  net.fetch('gateway1', '/map', 'cached');
  const waiting = net.request('gateway2', '/map', 'cached');
  net.advance(200);
  expect(waiting).toMatchObject({ promised: true });
  net.uplink('gateway1', false);
  net.finish(waiting);
  expect(waiting).toMatchObject({ found: undefined, tookMs: 210 });
});

test('a neighbour that lists a document may be silent for a while, but not for the whole search', () => {
  const busyFor = (share) => {
    const net = settled(chain('a', 'holder'), { holder: {} }, { timeoutMs: 8000 });
    net.delay(isSearching, (share * net.options.timeoutMs) / 2);
    const request = net.request('a', '/map', 'cached');
    return { found: net.finish(request), tookMs: request.tookMs };
  };
  expect(busyFor(0.4).found).toMatchObject({ from: 'holder' });
  expect(busyFor(0.9)).toEqual({ found: undefined, tookMs: 4000 });
});
