import { expect, test } from 'vitest';
import { addressOf, nearnessOf } from './nearness.ts';
import { Room } from './room.ts';

function roomOf(groups) {
  const room = new Room();
  for (const [name, [count, address, zone]] of Object.entries(groups)) {
    for (let at = 0; at < count; at++)
      room.put({ id: `${name} ${at}`, ...nearnessOf(address, zone) });
  }
  const offered = (id) => room.peersFor(room.get(id)).map((other) => other.split(' ')[0]);
  return { room, offered };
}

test.each([
  ['its zone', ['192.0.2.1', 'Hall'], ['192.0.2.1', 'hall'], ['192.0.2.1', 'garden']],
  ['its address', ['192.0.2.1'], ['::ffff:192.0.2.1'], ['192.0.2.2']],
  ['its subnet', ['192.0.2.1'], ['192.0.2.200'], ['198.51.100.1']],
  ['its /64', ['2001:db8::1'], ['2001:0DB8:0:0:a:b:c:d'], ['2001:db8:0:1::1']],
  ['its /48', ['2001:db8::1'], ['2001:db8:0:ff::'], ['2001:db8:1::1']],
  ['its network before its zone', ['192.0.2.1', 'a'], ['192.0.2.1', 'b'], ['fe80::1%eth0', 'a']],
  ['its zone, failing a network', ['192.0.2.1', 'a'], ['198.51.100.1', 'a'], ['203.0.113.1']],
])('a terminal is first offered those of %s', (_name, own, near, far) => {
  const { offered } = roomOf({ own: [1, ...own], near: [2, ...near], far: [500, ...far] });
  expect(offered('own 0').slice(0, 3)).toEqual(['near', 'near', 'far']);
});

test('after a stranger who may be out of reach comes someone from any zone of the venue', () => {
  const venue = { hall: [20, '192.0.2.1', 'hall'], garden: [20, '192.0.2.1', 'garden'] };
  const { offered } = roomOf({ ...venue, home: [2000, '198.51.100.1'] });
  const answers = Array.from({ length: 100 }, () => offered('hall 0'));
  expect(new Set(answers.map((ids) => ids[3]))).toEqual(new Set(['hall', 'garden']));
  expect(answers.filter((ids) => ids.at(-1) === 'home').length).toBeGreaterThan(80);
});

test('those who leave, or come back in another zone, are no longer offered as near', () => {
  const { room } = roomOf({ hall: [3, '192.0.2.1', 'hall'] });
  room.remove(room.get('hall 1'));
  room.put({ id: 'hall 2', ...nearnessOf('192.0.2.1', 'garden') });
  room.put({ id: 'late', ...nearnessOf('192.0.2.1', 'hall') });
  expect(room.peersFor(room.get('hall 0'))).toEqual(['late', 'hall 2']);
});

test.each([
  [undefined, '127.0.0.1'],
  ['192.0.2.1, 10.0.0.1', '192.0.2.1'],
  ['192.0.2.1:4711', '192.0.2.1'],
  ['[2001:db8::1]:4711', '2001:db8::1'],
  ['unknown', '127.0.0.1'],
])('with X-Forwarded-For %s, the address is %s', (header, address) => {
  const headersDistinct = { 'x-forwarded-for': header && [header] };
  expect(addressOf({ headersDistinct, socket: { remoteAddress: '127.0.0.1' } })).toBe(address);
});
