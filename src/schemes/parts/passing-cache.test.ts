import { describe, expect, test } from 'vitest';
import { graph, MEDIA, SERVER } from '../../core/test-network/index.ts';
import cacheData from '../cache-data/index.ts';
import cachePath from '../cache-path/index.ts';
import hybridCache from '../hybrid-cache/index.ts';

/** The fork is four hops from the gateway, and one from each of those who ask. */
const FORK = graph('gateway-a-b-c-fork-first', 'fork-second', 'fork-third');

describe.each(MEDIA)('over %s', (medium) => {
  function afterFirst(scheme, settings = {}, facts = {}) {
    const net = FORK.with(scheme, { medium, hopLimit: 8, settings, ...SERVER });
    net.origin.publish('/map', facts);
    net.fetch('first', '/map');
    net.clearLog();
    return net;
  }

  describe('CacheData', () => {
    test('a forwarder keeps what two neighbours have asked for, and then intercepts', () => {
      const net = afterFirst(cacheData);
      expect(net.fetch('second', '/map')).toMatchObject({ from: 'gateway' });
      expect(net.holders('/map')).toEqual(['first', 'fork', 'second']);
      expect(net.fetch('third', '/map')).toMatchObject({ from: 'fork', via: 'interception' });
    });

    test('with askers at 1, every forwarder keeps everything', () => {
      const net = afterFirst(cacheData, { askers: 1 });
      expect(net.holders('/map')).toEqual(['a', 'b', 'c', 'first', 'fork']);
    });
  });

  describe('CachePath', () => {
    test('a forwarder keeps no copy, and redirects to the earlier requester', () => {
      const net = afterFirst(cachePath);
      expect(net.fetch('second', '/map')).toMatchObject({ from: 'first', via: 'redirection' });
      expect(net.holders('/map')).toEqual(['first', 'second']);
    });

    test('a path serves the forwarder itself, if the holder is nearer than the gateway', () => {
      expect(afterFirst(cachePath).fetch('c', '/map')).toMatchObject({ from: 'first' });
      expect(afterFirst(cachePath).fetch('b', '/map')).toMatchObject({ from: 'gateway' });
    });

    test('a terminal that has dropped the document passes the request to the gateway', () => {
      const net = afterFirst(cachePath);
      net.act('first', (node) => node.cache.discard('/map'));
      expect(net.fetch('second', '/map')).toMatchObject({ from: 'gateway', hops: 5 });
      expect(net.trail('final-get')[0]).toBe('first>fork');
    });

    test('a path is not followed once a gateway is as near', () => {
      const net = afterFirst(cachePath);
      net.uplink('third', true);
      net.advance(11_000);
      expect(net.fetch('second', '/map')).toMatchObject({ from: 'third', source: 'gateway' });
    });

    test('a path expires with its document', () => {
      const net = afterFirst(cachePath, {}, { ttlMs: 2000 });
      net.advance(2000);
      net.fetch('second', '/map');
      expect(net.count('redirected')).toBe(0);
    });
  });

  describe('HybridCache', () => {
    test('a forwarder keeps the path first, and the document when it passes again', () => {
      const net = afterFirst(hybridCache);
      expect(net.holders('/map')).toEqual(['first']);
      expect(net.fetch('second', '/map')).toMatchObject({ from: 'first', via: 'redirection' });
      expect(net.fetch('third', '/map')).toMatchObject({ from: 'fork', via: 'interception' });
    });

    test.each([
      ['saves too few hops', { savedHops: 3 }, {}],
      ['is to a short-lived document', {}, { ttlMs: 2_000_000 }],
    ])('it keeps no path that %s', (_, settings, facts) => {
      const net = afterFirst(hybridCache, settings, facts);
      expect(net.fetch('second', '/map')).toMatchObject({ from: 'gateway' });
    });

    test('a small document is kept as it passes', () => {
      expect(afterFirst(hybridCache, { smallBytes: 1001 }).holders('/map')).toContain('fork');
    });

    test('a passing document replaces an expired copy', () => {
      const net = afterFirst(hybridCache);
      net.give('a', '/news', { ttlMs: 0 });
      net.fetch('first', '/news');
      expect(net.fetch('a', '/news')).toMatchObject({ source: 'local' });
    });
  });
});
