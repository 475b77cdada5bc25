import { expect, test } from 'vitest';
import { matches } from './path-patterns.ts';
import { languageFor, publicKeyOf, targetOfKey } from './public-site.ts';

const site = { paths: ['/*'], ignoreParams: ['utm_*', '_'], languages: ['en', 'de', 'pt-BR'] };

test.each([
  ['/a?utm_source=x&id=1&_=7', '/a?id=1', '/a?id=1'],
  ['/a/?utm_source=x', '/a/', '/a/'],
  ['/caf%C3%A9/?q=%C3%A9&_x', '/café/?q=%C3%A9&_x', '/caf%C3%A9/?q=%C3%A9&_x'],
  ['/a%3Fb', undefined, undefined],
  ['/a%23de', undefined, undefined],
])('%s is listed as %s', (target, key, back) => {
  expect(publicKeyOf(site, new URL(`http://s${target}`))).toBe(key);
  expect(key && targetOfKey(`${key}#de`)).toBe(back);
});

test.each([
  [['de-AT', 'en'], 'de'],
  [['en-GB', 'de'], undefined],
  [['fr', 'pt'], 'pt-BR'],
  [['fr'], undefined],
])('a browser that wants %j gets %s', (wanted, language) =>
  expect(languageFor(site, wanted)).toBe(language),
);

test.each([
  ['/*/me/*', '/fair/me/x', true],
  ['/*/me/*', '/me/x', false],
  ['/*/me/*', '/a/b/me/', false],
  ['/t/*/*/edit', '/t/a/b/edit', true],
  ['/t/*/', '/t/a/b', false],
])('%s matches %s: %s', (pattern, path, is) => expect(matches(pattern, path)).toBe(is));
