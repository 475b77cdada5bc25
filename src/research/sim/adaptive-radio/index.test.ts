import { expect, test } from 'vitest';
import { chain, clique, graph } from '../../../core/test-network/index.ts';
import { findSimulatedScheme } from '../schemes.ts';

const adaptive = findSimulatedScheme('adaptive');

const onRadio = (topology, { settings, ...options } = {}) =>
  topology.with(adaptive, {
    medium: 'radio',
    settings: { prefetchBytes: 0, ...settings },
    ...options,
  });

const isAsk = ({ kind, packet }) => kind === 'wave' && packet.message.query !== undefined;

/** A request prompts a terminal's notice. */
function announce(net, id, key) {
  net.give(id, key);
  net.fetch(id, key);
  net.advance(6000);
  net.clearLog();
}

test('a network that nobody uses is silent', () => {
  const net = onRadio(chain('gateway', 'a', 'b'));
  net.advance(3_600_000);
  expect(net.sent).toEqual([]);
});

test('a holder two hops away is found without troubling anyone further', () => {
  const net = onRadio(graph('a-b-holder', 'a-c-d-e-f'));
  net.give('holder', '/map');
  expect(net.fetch('a', '/map')).toMatchObject({ from: 'holder', hops: 2 });
  expect(net.trail(isAsk)).toEqual(['a>*', 'b>*', 'c>*']);
});

test('a neighbour that has told of its copy is asked with no wave', () => {
  const net = onRadio(chain('a', 'holder'));
  announce(net, 'holder', '/map');
  expect(net.fetch('a', '/map')).toMatchObject({ from: 'holder' });
  expect(net.counts()).toEqual({ 'steered-get': 1, reply: 1 });
});

test("a request follows the gateway's beacon, and turns aside to a holder beside the way", () => {
  const net = onRadio(graph('gateway-a-b-c', 'b-holder'));
  announce(net, 'holder', '/map');
  expect(net.fetch('c', '/menu')).toMatchObject({ source: 'gateway', hops: 3 });
  expect(net.fetch('c', '/map')).toMatchObject({ from: 'holder', hops: 2 });
  expect(net.count(isAsk)).toBe(0);
});

test('when a supposed holder has moved away, a wave finds another', () => {
  const net = onRadio(graph('gone-a-b-other'));
  net.give('other', '/map');
  announce(net, 'gone', '/map');
  net.cut('a', 'gone');
  expect(net.fetch('a', '/map')).toMatchObject({ from: 'other' });
});

test('a wave that is lost is tried again', () => {
  const found = (without) => {
    const net = onRadio(chain('a', 'holder'), { settings: { without } });
    net.give('holder', '/map');
    net.lose(({ kind, packet }) => kind === 'wave' && !packet.message.isThorough);
    return net.fetch('a', '/map')?.from;
  };
  expect([found('nothing'), found('retries')]).toEqual(['holder', undefined]);
});

test('in a dense crowd, most leave the repeating of a wave to others', () => {
  const ids = Array.from({ length: 24 }, (_, at) => `n${at}`);
  const net = onRadio(clique(...ids));
  announce(net, 'n1', '/map');
  announce(net, 'n2', '/map');
  net.request('n0', '/menu');
  net.advance(49);
  expect(net.count(isAsk)).toBeGreaterThan(1);
  expect(net.count(isAsk)).toBeLessThan(ids.length / 2);
});

test('a full store does not trade its only copy for one that is next door', () => {
  const net = onRadio(chain('a', 'holder'), { budgetBytes: 1000 });
  net.give('a', '/rare');
  announce(net, 'holder', '/map');
  expect(net.fetch('a', '/map')).toBeDefined();
  expect(net.keys('a')).toEqual(['/rare']);
});

test('a terminal whose searches have failed stocks up when it meets a gateway, within its cap', () => {
  const net = onRadio(graph('a', 'gateway'), { settings: { prefetchBytes: 3000 } });
  net.list(['/a', '/b', '/c', '/d', '/e', '/f']);
  for (const key of ['/a', '/b']) expect(net.fetch('a', key)).toBeUndefined();
  net.advance(300_000);
  net.link('a', 'gateway');
  net.fetch('a', '/f');
  net.advance(60_000);
  expect(net.keys('a')).toHaveLength(4);
});

test('an essential document is fetched with no failure to prompt it, and is never evicted', () => {
  const settings = { prefetchBytes: 1000 };
  const net = onRadio(chain('a', 'gateway'), { budgetBytes: 2000, settings });
  net.list(['/a', '/b', '/exits'], { essential: ['/exits'] });
  for (const key of ['/a', '/b', '/b', '/b', '/a', '/a', '/a']) {
    net.fetch('a', key);
    net.advance(20_000);
  }
  expect(net.keys('a')).toContain('/exits');
});
