import { expect, test } from 'vitest';
import { chain, graph, SERVER } from '../core/test-network/index.ts';
import { findScheme } from './table.ts';

/** The outcome of one story with a setting on, and with it off. */
const both = (scheme, setting, topology, story, more = {}) =>
  [true, false].map((value) => {
    const settings = { ...more, [setting]: value };
    return story(topology.with(findScheme(scheme), { medium: 'radio', ...SERVER, settings }));
  });

const discoverers = (net) =>
  net.trail(({ kind, packet }) => kind === 'route-request' && packet.path.length === 1);

test.each(['simple-search', 'mobeye', 'coop', 'dpip'])(
  'without pathAcks, a holder under %s pays for a route discovery',
  (scheme) => {
    const outcomes = both(scheme, 'pathAcks', chain('me', 'holder'), (net) => {
      net.give('holder', '/map');
      return [net.fetch('me', '/map').from, ...discoverers(net)];
    });
    expect(outcomes).toEqual([['holder'], ['holder', 'holder>*']]);
  },
);

test.each(['simple-search', 'mobeye', 'coop'])(
  'without spares, %s confirms only the first ack',
  (scheme) => {
    const outcomes = both(scheme, 'spares', graph('near-me-a-far'), (net) => {
      for (const id of ['near', 'far']) net.give(id, '/map');
      const request = net.request('me', '/map');
      net.until(() => net.count('confirm') > 0);
      net.act('near', (node) => node.cache.discard('/map'));
      return net.finish(request)?.from;
    });
    expect(outcomes).toEqual(['far', undefined]);
  },
);

test.each(['coop', 'dpip'])(
  'without interception, a request under %s passes a holder',
  (scheme) => {
    const story = (net) => (net.give('a', '/map'), net.fetch('me', '/map').from);
    const topology = chain('gateway', 'a', 'b', 'c', 'd', 'me');
    expect(both(scheme, 'interception', topology, story)).toEqual(['a', 'gateway']);
  },
);

test("without gatewayBound, COOP's flood goes beyond the gateway's distance", () => {
  const outcomes = both('coop', 'gatewayBound', chain('gateway', 'me', 'a', 'b'), (net) => {
    net.fetch('me', '/first');
    net.clearLog();
    net.fetch('me', '/map');
    return net.trail('request').length;
  });
  expect(outcomes).toEqual([1, 3]);
});

test('without fallBack, a wrong entry in the index of DPIP fails the request', () => {
  const outcomes = both('dpip', 'fallBack', chain('gateway', 'me', 'other'), (net) => {
    net.fetch('other', '/map');
    net.act('other', (node) => node.cache.discard('/map'));
    return net.fetch('me', '/map')?.from;
  });
  expect(outcomes).toEqual(['gateway', undefined]);
});

test.each(['hybrid-cache', 'clir'])(
  'without fallBack, %s waits on a silent holder until the timeout',
  (scheme) => {
    const story = (net) => {
      net.fetch('holder', '/map');
      net.lose('redirected');
      return net.fetch('me', '/map') !== undefined;
    };
    const topology = chain('gateway', 'a', 'b', 'me', 'holder');
    const more = { savedHops: 0, pathTtl: 0, middleHops: 0 };
    expect(both(scheme, 'fallBack', topology, story, more)).toEqual([true, false]);
  },
);

test('without fallBack, Simple Search does not flood when the gateway is silent', () => {
  const story = (net) => {
    net.fetch('me', '/first');
    net.lose('get');
    return net.fetch('me', '/map')?.from;
  };
  const outcomes = both('simple-search', 'fallBack', chain('gateway', 'me'), story, {
    directHops: 5,
  });
  expect(outcomes).toEqual(['gateway', undefined]);
});

test('without fallBack, a member of a cluster does not search for itself when its head is silent', () => {
  const outcomes = both(
    'cluster-prefetch',
    'fallBack',
    chain('a', 'me', 'x', 'y', 'gateway'),
    (net) => {
      net.advance(40_000);
      net.lose('locate');
      return net.fetch('me', '/map')?.from;
    },
  );
  expect(outcomes).toEqual(['gateway', undefined]);
});
