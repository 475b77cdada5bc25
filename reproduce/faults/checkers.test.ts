import { afterEach, expect, test, vi } from 'vitest';
import { Cache } from '../../src/core/terminal/cache.ts';
import { PendingSearch } from '../../src/core/terminal/searches.ts';
import { Transport } from '../../src/core/terminal/transport.ts';
import { trySeed } from './checkers.ts';

afterEach(() => vi.restoreAllMocks());

test('300 seeds of faults break no promise', () => {
  const verdicts = Array.from({ length: 300 }, (_, at) => trySeed(at + 1));
  expect(verdicts.flatMap(({ failure }) => failure ?? [])).toEqual([]);
  expect(verdicts.reduce((sum, { answered }) => sum + answered, 0)).toBeGreaterThan(600);
}, 120_000);

test.each([38_726, 40_507, 95_809])(
  'seed %i, in which an honest neighbour looks like a liar, makes progress',
  (seed) => {
    expect(trySeed(seed).failure).toBeUndefined();
  },
);

test('a seed gives the same run again', () => {
  expect([5, 6, 7].map(trySeed)).toEqual([5, 6, 7].map(trySeed));
});

const plant = (owner, name, bug) => {
  const sound = owner.prototype[name];
  vi.spyOn(owner.prototype, name).mockImplementation(function (...given) {
    return bug(this, () => sound.apply(this, given), ...given);
  });
};

test.each([
  ['once', 'a failed search says nothing', PendingSearch, 'fail', () => undefined],
  [
    'once',
    'a search can end twice',
    PendingSearch,
    'end',
    (search, end) => ((search.done = false), end()),
  ],
  [
    'limits',
    'a full cache takes more',
    Cache,
    'victims',
    (cache) => (vi.spyOn(cache, 'freeBytes', 'get').mockReturnValue(1e9), []),
  ],
  [
    'fresh',
    'expiry is not looked at',
    Cache,
    'fresh',
    (cache, _sound, key) => cache.entries.get(key),
  ],
  ['fresh', 'a clock that is set back goes unnoticed', Cache, 'setClockBack', () => undefined],
  [
    'progress',
    'an uplink that was lost stays lost',
    Transport,
    'setGateway',
    (transport, set, up) => {
      if (!transport.wasDown) set();
      transport.wasDown ||= !up;
    },
  ],
])('the checker "%s" fails, with the seed, if %s', (checker, _bug, owner, name, bug) => {
  plant(owner, name, bug);
  let failure;
  for (let seed = 1; !failure && seed <= 300; seed++) ({ failure } = trySeed(seed));
  expect(failure).toMatch(new RegExp(`^seed \\d+ \\([a-z-]+\\), ${checker}: `));
});
