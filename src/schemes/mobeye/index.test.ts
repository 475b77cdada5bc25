import { expect, test } from 'vitest';
import { chain, graph } from '../../core/test-network/index.ts';
import mobeye from './index.ts';

const radio = { medium: 'radio' };

test('every request is flooded, even with a live route to the gateway', () => {
  const net = chain('gateway', 'me', 'a', 'holder').with(mobeye, radio);
  net.fetch('me', '/first');
  net.uplink('gateway', false);
  net.give('holder', '/map');
  expect(net.fetch('me', '/map')).toMatchObject({ from: 'holder', hops: 2 });
});

test('each holder must discover a route for its ack, and only the first is confirmed', () => {
  const net = graph('near-me-a-far').with(mobeye, radio);
  for (const id of ['near', 'far']) net.give(id, '/map');
  expect(net.fetch('me', '/map')).toMatchObject({ from: 'near' });
  const discoveries = (sent) => sent.kind === 'route-request' && sent.packet.path.length === 1;
  expect(net.trail(discoveries)).toEqual(['near>*', 'far>*']);
  expect(net.trail('confirm')).toEqual(['me>near']);
});

test('a search allows for that discovery, over slow links to the hop limit', () => {
  const net = chain('gateway', 'a', 'b', 'me').with(mobeye, { hopLimit: 3, latencyMs: 45 });
  expect(net.fetch('me', '/map')).toMatchObject({ hops: 3 });
});
