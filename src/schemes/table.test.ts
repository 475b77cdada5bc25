import { expect, test } from 'vitest';
import { chain } from '../core/test-network/index.ts';
import { DEFAULT_SCHEME } from './default-scheme.ts';
import { SCHEME_RULES, SettingError } from './settings.ts';
import { configureScheme, SCHEME_NAMES, SCHEMES } from './table.ts';

test('under the default scheme, a visitor keeps what they read from next door', () => {
  const net = chain('gateway', 'a').with(configureScheme(DEFAULT_SCHEME));
  net.fetch('a', '/map');
  expect(net.keys('a')).toEqual(['/map']);
});

test("a setting reaches its scheme, and the terminal's own are allowed beside it", () => {
  const scheme = configureScheme('simple-search', { gamma: 2, hopLimit: 64, storeBytes: 0 });
  const net = chain('gateway', 'a').with(scheme);
  expect(net.fetch('a', '/map')).toBeDefined();
  expect(net.keys('a')).toEqual([]);
});

test("an eviction policy's setting is valid wherever the policy is chosen", () => {
  expect(() => configureScheme('clir', { eviction: 'sxo', sxoWindow: 3 })).not.toThrow();
  expect(() => configureScheme('clir', { sxoWindow: 3 })).toThrow('no setting "sxoWindow"');
});

test.each(SCHEME_NAMES)('every default of %s has a rule, and obeys it', (name) => {
  for (const [setting, value] of Object.entries(SCHEMES[name].defaults)) {
    expect(SCHEME_RULES[setting]?.accepts(value), setting).toBe(true);
  }
});

test.each(['simple', '', 'constructor'])('the unknown scheme "%s" gets a list of all', (name) => {
  expect(() => configureScheme(name)).toThrow(
    new SettingError(`There is no scheme "${name}". The schemes are ${SCHEME_NAMES.join(', ')}.`),
  );
});

test.each([
  [
    { gama: 2 },
    'simple-search has no setting "gama". Its settings are directHops, eviction, fallBack, gamma, hopLimit',
  ],
  [{ toString: 2 }, 'simple-search has no setting "toString".'],
  [{ gamma: -1 }, 'gamma cannot be -1. It must be a whole number, 0 or more.'],
  [{ gamma: 1.5 }, 'gamma cannot be 1.5.'],
  [{ gamma: NaN }, 'gamma cannot be NaN.'],
  [{ gamma: '2' }, 'gamma cannot be "2".'],
  [{ hopLimit: 0 }, 'hopLimit cannot be 0. It must be a whole number from 1 to 64.'],
  [{ hopLimit: 65 }, 'hopLimit cannot be 65.'],
  [{ eviction: 'fifo' }, 'eviction cannot be "fifo". It must be one of lru, '],
])('%o is refused, with the cause', (settings, message) => {
  const configure = () => configureScheme('simple-search', settings);
  expect(configure).toThrow(SettingError);
  expect(configure).toThrow(message);
});
