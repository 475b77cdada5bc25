import { afterEach, expect, test, vi } from 'vitest';
import { Preferences } from './preferences.ts';

afterEach(() => vi.unstubAllGlobals());

test('a page keeps the 64 characters of a zone that a seed would send', () => {
  const items = new Map();
  vi.stubGlobal('localStorage', {
    getItem: (key) => items.get(key) ?? null,
    setItem: (key, value) => items.set(key, value),
  });
  const preferences = new Preferences(new URL('https://event.test/'));
  const zone = 'hall'.repeat(16);
  preferences.noteZone(`?zone=${zone}-more`);
  expect(preferences.get('zone')).toBe(zone);
});
