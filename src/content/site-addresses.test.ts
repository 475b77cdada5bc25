import { expect, test } from 'vitest';
import { addressesOf, isOneSite } from './site-addresses.ts';

const SHARED = ['wss://signal.example/hopcache/signal'];
const OWN = ['hopcache/signal'];
const NAMED = ['https://fair.example', 'https://www.fair.example/'];

test.each([
  ['https://fair.example/', 'https://fair.example/', SHARED, [], true],
  ['https://fair.example/', 'https://staging.fair.example/', SHARED, [], false],
  ['https://fair.example/', 'https://staging.fair.example/', OWN, [], false],
  ['https://fair.example/', 'https://fair.example/staging/', SHARED, [], false],
  ['https://fair.example/', 'http://localhost:8080/', SHARED, [], false],
  ['https://fair.example/', 'http://localhost:8080/', [], [], false],
  ['https://fair.example/', 'https://www.fair.example/', SHARED, NAMED, true],
  ['https://fair.example/', 'https://staging.fair.example/', SHARED, NAMED, false],
  ['https://192.168.1.7:8443/', 'http://localhost:8080/', OWN, [], true],
  ['https://fair.example/', 'http://[::1]:8080/', OWN, [], true],
])('%s and %s, with the signalling %j and the list %j, link: %s', (a, b, urls, named, isOne) => {
  const [one, other] = [a, b].map((root) => addressesOf(new URL(root), urls, named));
  expect([isOneSite(one, other), isOneSite(other, one)]).toEqual([isOne, isOne]);
});

test('a visitor who has not yet seen the list links with one who has', () => {
  const [bare, www] = NAMED.map((url) => new URL(url));
  expect(isOneSite(addressesOf(bare, SHARED), addressesOf(www, SHARED, NAMED))).toBe(true);
});
