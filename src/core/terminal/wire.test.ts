import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { SCHEME_NAMES } from '../../schemes/table.ts';
import { findSimulatedScheme } from '../../research/sim/schemes.ts';
import { arbitraryPackets } from '../test-network/arbitrary-packets.ts';
import { askGateway } from '../test-network/ask-gateway.ts';
import { MAX_HOPS, packetReader } from './wire.ts';

const runs = { seed: 2006, numRuns: 200 };
const names = { ids: ['a', 'b', '@', '', '__proto__'], keys: ['/', '/café menu?q="\\', '/\ud800'] };
const viaJson = (value) => JSON.parse(JSON.stringify(value));

/** Every `[parent, name]` in a tree of data. */
const fieldsOf = (data) =>
  Object.entries(data).flatMap(([name, value]) => [
    [data, name],
    ...(typeof value === 'object' ? fieldsOf(value) : []),
  ]);

describe.each(SCHEME_NAMES.map((name) => [name, findSimulatedScheme(name)]))(
  'the packets of %s',
  (_, definition) => {
    const scheme = definition.configure();
    const read = packetReader(scheme);
    const packets = arbitraryPackets(scheme, names);

    test('come through JSON unchanged', () => {
      const property = fc.property(packets, (packet) => {
        expect(read(viaJson(packet))).toEqual(packet);
      });
      fc.assert(property, runs);
    });

    test('lose any field that a stranger adds, at any depth', () => {
      const property = fc.property(packets, (packet) => {
        const data = viaJson(packet);
        for (const [parent] of fieldsOf(data)) parent.body = 'smuggled';
        expect(read(data)).toEqual(packet);
      });
      fc.assert(property, runs);
    });

    test('are refused when any field has the wrong type or no bound', () => {
      const wrong = fc.constantFrom(null, Infinity, NaN, 'x'.repeat(5000), [[[[]]]]);
      const property = fc.property(packets, fc.nat(), wrong, (packet, index, value) => {
        const data = viaJson(packet);
        const fields = fieldsOf(data);
        const [parent, name] = fields[index % fields.length];
        parent[name] = value;
        expect(read(data)).toBeUndefined();
      });
      fc.assert(property, { ...runs, numRuns: 500 });
    });
  },
);

describe('the reader', () => {
  const read = packetReader(askGateway);
  const query = { id: 1, key: '/map', want: 'fresh' };
  const copy = { key: '/map', version: 'v1', size: 1, ttlMs: 1, ageMs: 0 };
  const good = { message: { kind: 'get', query }, path: ['a'], hopsLeft: 1, to: '@' };
  const pathOf = (length) => Array.from({ length }, (_, n) => `t${n}`);

  test('refuses arbitrary JSON without throwing', () => {
    fc.assert(
      fc.property(fc.jsonValue(), (data) => read(data) === undefined),
      runs,
    );
  });

  test('takes the path of a packet that turns back at the highest hop limit', () => {
    expect(read({ ...good, path: pathOf(MAX_HOPS + 1) })).toBeDefined();
  });

  test.each([
    ['no destination', { to: undefined }],
    ['two destinations', { route: [] }],
    ['no source', { path: [] }],
    ['a loop in its path', { path: ['a', 'b', 'a'] }],
    ['too long a path', { path: pathOf(MAX_HOPS + 2) }],
    ['a flooded copy', { to: undefined, flood: 1, copy }],
    ['a negative age', { copy: { ...copy, ageMs: -1 } }],
    ['an endless TTL', { copy: { ...copy, ttlMs: JSON.parse('1e999') } }],
    ['half a hop', { hopsLeft: 0.5 }],
    ["another scheme's message", { message: { kind: 'ack', query } }],
  ])('refuses a packet with %s', (_, change) => {
    expect(read({ ...good, copy })).toBeDefined();
    expect(read({ ...good, ...change })).toBeUndefined();
  });
});
