import { describe, expect, test } from 'vitest';
import { chain } from '../../core/test-network/index.ts';
import { findSimulatedScheme } from '../../research/sim/schemes.ts';
import adaptive from './index.ts';

const MB = 2 ** 20;
const MINUTE_MS = 60_000;
const CAP_BYTES = 50 * MB;

/** `me` lacks one essential file. `log.bytes` is what a reloaded page would count as spent. */
function lacking(size, topology = chain('me'), scheme = adaptive, options = {}) {
  const log = {
    bytes: 0,
    recent: () => [{ ageMs: 0, bytes: log.bytes }],
    add: (bytes) => (log.bytes += bytes),
    refund: (bytes) => (log.bytes -= bytes),
  };
  const terminals = { me: { prefetchLog: log } };
  const net = topology.with(scheme, { budgetBytes: 100 * MB, terminals, ...options });
  net.origin.publish('/map', { size });
  const list = () => net.list(['/map'], { essential: ['/map'] });
  const tries = () => net.traces.filter(({ by }) => by === 'me').length;
  const untilTry = (count) => net.until(() => tries() === count, MINUTE_MS);
  const untilHeld = () => net.until(() => net.keys('me').length === 1, MINUTE_MS);
  list();
  return { net, log, list, tries, untilTry, untilHeld };
}

describe('from the origin', () => {
  test('a refusal costs next to nothing, and the file comes once the origin is back', () => {
    const { net, log, untilTry, untilHeld } = lacking(30 * MB);
    net.uplink('me', true);
    net.origin.state = 'down';
    untilTry(3);
    net.advance(100);
    expect(log.bytes).toBeLessThan(MB);
    net.origin.state = 'up';
    untilHeld();
  });

  test.each([
    [30, 'the same page', () => undefined],
    [50, 'the same page', () => undefined],
    [30, 'a reloaded page', (net, list) => [net.restart('me'), list(), net.uplink('me', true)]],
  ])('%i MB that break off get a prompt second try from %s', (size, _, change) => {
    const { net, list, untilTry, untilHeld } = lacking(size * MB);
    net.uplink('me', true);
    Object.assign(net.origin, { state: 'down', delayMs: 20_000 });
    untilTry(1);
    net.advance(20_000);
    Object.assign(net.origin, { state: 'up', delayMs: 20 });
    change(net, list);
    untilHeld();
  });

  test('a download that outlasts its search is made once, and charged in full', () => {
    const { net, log } = lacking(10 * MB);
    net.uplink('me', true);
    net.origin.delayMs = 10 * MINUTE_MS;
    net.advance(12 * MINUTE_MS);
    expect([net.keys('me'), net.origin.fetches, log.bytes]).toEqual([['/map'], ['/map'], 10 * MB]);
  });

  test.each([8, 30, 50])('%i MB that always break off spend at most twice the cap', (size) => {
    const { net, list, tries } = lacking(size * MB);
    Object.assign(net.origin, { state: 'down', delayMs: 20_000 });
    for (let page = 0; page < 11; page++) {
      net.uplink('me', true);
      net.advance(5 * MINUTE_MS);
      net.restart('me');
      list();
    }
    expect(tries()).toBeGreaterThan(1);
    expect(tries() * size * MB).toBeLessThanOrEqual(2 * CAP_BYTES);
  });

  test('a small file that is always refused is asked for ever more seldom', () => {
    const { net } = lacking(1000);
    net.uplink('me', true);
    net.origin.state = 'down';
    net.advance(60 * MINUTE_MS);
    expect(net.origin.fetches.length).toBeLessThanOrEqual(15);
    net.clearLog();
    net.advance(60 * MINUTE_MS);
    expect(net.origin.fetches).toHaveLength(4);
  });
});

describe('from a neighbour', () => {
  test('a search that nobody answers costs nothing', () => {
    const { net, log, list, untilTry, untilHeld } = lacking(30 * MB, chain('me', 'holder'));
    net.give('holder', '/map');
    const cure = net.lose('get');
    untilTry(1);
    net.advance(1000);
    expect(log.bytes).toBe(0);
    cure();
    // On the old link, its silence has made it a suspect.
    net.restart('holder');
    list();
    untilHeld();
  });

  test('a file that breaks off after its first block gets a prompt second try', () => {
    const { net, untilHeld } = lacking(30 * MB, chain('me', 'holder'));
    net.give('holder', '/map');
    untilHeld();
    net.advance(20_000);
    net.tell('me', { type: 'invalid', key: '/map', version: 'v1' });
    untilHeld();
  });

  test('a file that a new release supersedes stays charged', () => {
    const { net, log, list, untilHeld } = lacking(30 * MB, chain('me', 'holder'));
    net.give('holder', '/map');
    untilHeld();
    net.origin.publish('/map');
    net.tell('me', { type: 'invalid', key: '/map', version: 'v1' });
    list();
    net.advance(1000);
    expect(log.bytes).toBe(30 * MB);
  });

  test('on a radio too, a search that nobody answers costs nothing', () => {
    const topology = chain('me', 'holder');
    const { net, log, untilTry } = lacking(30 * MB, topology, findSimulatedScheme('adaptive'), {
      medium: 'radio',
    });
    net.give('holder', '/map');
    net.lose('steered-get');
    net.fetch('holder', '/map');
    untilTry(1);
    net.advance(20_000);
    expect(log.bytes).toBe(0);
  });
});
