import { expect, test } from 'vitest';
import { seededRandom } from '../random.ts';
import { DEGREE, DORMANT } from './limits.ts';
import { Membership } from './membership.ts';
import { readMessage } from './messages.ts';

/** Terminals whose messages arrive at once. Other effects are only noted. */
function crowd(dormancies) {
  let now = 0;
  const members = new Map(
    Object.entries(dormancies).map(([id, dormancy], at) => [
      id,
      new Membership({ ...DEGREE, id, dormancy, random: seededRandom(1, at) }),
    ]),
  );
  const log = [];
  const queue = [];
  let preparing = queue;
  function tell(by, input) {
    for (queue.push([by, input]); queue.length > 0;) {
      const [id, next] = queue.shift();
      for (const effect of members.get(id)?.handle(now, next) ?? []) {
        log.push({ by: id, at: now, ...effect });
        const { type, to, serial, message } = effect;
        if (type === 'send')
          queue.push([to, { type: 'message', from: id, message: readMessage(message) }]);
        if (type === 'prepare')
          preparing.push([id, { type: 'prepared', serial, description: 'd' }]);
      }
    }
  }
  return {
    tell,
    of: (id) => members.get(id),
    take: (type, by) => log.filter((each) => each.type === type && each.by === by),
    /** No end is prepared until `work` is over. */
    slowly(work) {
      const held = (preparing = []);
      work();
      preparing = queue;
      for (const input of held) tell(...input);
    },
    clear: () => log.splice(0),
    link(a, b) {
      for (const type of ['adopt', 'up']) {
        queue.push([a, { type, id: b }]);
        tell(b, { type, id: a });
      }
    },
    wait(ms) {
      for (const until = now + ms; now < until;) {
        now = Math.min(until, ...[...members.values()].map(({ wakeAt }) => wakeAt));
        for (const [id, { wakeAt }] of members) if (wakeAt <= now) tell(id, { type: 'wake' });
      }
    },
  };
}

const stored = (count) =>
  Array.from({ length: count }, (_, serial) => ({ serial, id: `far${serial}`, ageMs: 0 }));

test.each([
  ['waits', 'waits', 1],
  ['waits', 'calls', 1],
  ['calls', 'waits', 1],
  ['calls', 'calls', 0],
  ['waits', undefined, 0],
  [undefined, 'waits', 0],
])('a link between one that %s and one that %s has %i beside it', (a, b, count) => {
  const net = crowd({ a, b });
  net.link('a', 'b');
  net.wait(60_000);
  expect([...'ab'].map((id) => [net.of(id).dormant, net.take('prepare', id).length])).toEqual([
    [count, count],
    [count, count],
  ]);
});

test('walks reach beyond a terminal that keeps none, and grow rare once there is nobody new', () => {
  const net = crowd({ a: 'waits', seed: undefined, b: 'waits', c: 'waits' });
  for (const id of 'abc') net.link(id, 'seed');
  net.wait(30_000);
  expect([...'abc'].map((id) => net.of(id).dormant)).toEqual([2, 2, 2]);
  net.wait(600_000);
  net.clear();
  net.wait(600_000);
  expect(
    net
      .take('send', 'a')
      .filter(({ message }) => message.kind === 'dormant-seek' && message.path.length === 1),
  ).toHaveLength(5);
});

test('two whose offers cross make one connection at once', () => {
  const net = crowd({ a: 'waits', seed: undefined, b: 'waits' });
  net.slowly(() => {
    for (const id of 'ab') net.link(id, 'seed');
    net.wait(500);
  });
  expect([...'ab'].map((id) => net.take('prepare', id)[0].offer)).toEqual([undefined, undefined]);
  expect([...'ab'].map((id) => net.take('complete', id).length)).toEqual([1, 0]);
  net.wait(60_000);
  expect([...'ab'].map((id) => net.of(id).dormant)).toEqual([1, 1]);
});

test('a link in doubt is called on its dormant connection, which takes its place', () => {
  const net = crowd({ a: 'waits', b: 'waits' });
  net.link('a', 'b');
  const [{ serial }] = net.take('prepare', 'a');
  net.tell('a', { type: 'resume' });
  expect(net.take('activate', 'a')).toEqual([]);
  net.tell('a', { type: 'doubt', id: 'b', isDoubted: true });
  expect([net.take('activate', 'a'), net.of('a').isRejoining]).toMatchObject([[{ serial }], true]);
  net.clear();
  net.tell('a', { type: 'opened', serial, id: 'b' });
  expect(net.clear().slice(0, 2)).toMatchObject([
    { type: 'close', id: 'b' },
    { type: 'attach', serial, id: 'b' },
  ]);
});

test('on waking, a link that is in doubt already is closed, and its far end is called', () => {
  const net = crowd({ a: 'waits', b: 'waits' });
  net.link('a', 'b');
  net.tell('a', { type: 'doubt', id: 'b', isDoubted: true });
  net.clear();
  net.tell('a', { type: 'resume' });
  expect(net.clear()).toMatchObject([{ type: 'close', id: 'b' }, { type: 'activate' }]);
});

test('later waves wait longer once a server has answered', () => {
  const net = crowd({ a: 'waits' });
  net.tell('a', { type: 'restored', connections: stored(24) });
  net.tell('a', { type: 'peers', ids: [], crowd: 1 });
  net.wait(5000);
  expect([...new Set(net.take('activate', 'a').map(({ at }) => at))]).toEqual([0, 1500]);
});

test('one that can only call is never called', () => {
  const net = crowd({ a: 'waits', b: 'calls' });
  net.link('a', 'b');
  net.tell('a', { type: 'closed', id: 'b' });
  net.tell('b', { type: 'closed', id: 'a' });
  expect([...'ab'].map((id) => net.take('activate', id).length)).toEqual([0, 1]);
});

test('a stock is called in waves within a second, and again ever more rarely while nobody answers', () => {
  const net = crowd({ a: 'waits' });
  net.tell('a', { type: 'restored', connections: stored(64) });
  net.wait(500_000);
  const times = [...new Set(net.take('activate', 'a').map(({ at }) => at))];
  expect(times.slice(0, 4)).toEqual([0, 200, 400, 600]);
  expect(net.take('activate', 'a')).toHaveLength(4 * 64);
  expect(net.of('a').isRejoining).toBe(false);
});

test('the waves stop when enough have opened', () => {
  const net = crowd({ a: 'waits' });
  net.tell('a', { type: 'restored', connections: stored(64) });
  for (const serial of [63, 62, 61]) {
    net.tell('a', { type: 'opened', serial, id: `new${serial}` });
    net.tell('a', { type: 'up', id: `new${serial}` });
  }
  net.wait(5000);
  expect(net.take('activate', 'a')).toHaveLength(8);
});

test("a connection that opens in another neighbour's name ends no link", () => {
  const net = crowd({ a: 'waits', b: 'waits' });
  net.link('a', 'b');
  net.tell('a', { type: 'restored', connections: stored(1) });
  net.clear();
  net.tell('a', { type: 'opened', serial: 0, id: 'b' });
  expect(net.clear()).toMatchObject([{ type: 'discard', serial: 0 }]);
});

test('a flood of seeks and offers makes few connections, and pushes none out', () => {
  const net = crowd({ a: 'waits', liar: undefined });
  net.link('a', 'liar');
  net.tell('a', { type: 'restored', connections: stored(DORMANT.wanted - 10) });
  for (let count = 0; count < 100; count++) {
    const message = {
      path: [`id${count}`, 'liar'],
      route: [],
      isWalk: true,
      canWait: true,
      serial: 1,
      description: '',
    };
    for (const kind of ['dormant-seek', 'dormant-offer'])
      net.tell('a', { type: 'message', from: 'liar', message: readMessage({ ...message, kind }) });
  }
  expect([net.take('prepare', 'a').length, net.take('discard', 'a')]).toEqual([10, []]);
});

test.each([
  ['leaving', (net) => net.tell('a', { type: 'leave' })],
  ['a fault', (net) => net.tell('a', { type: 'closed', id: 'b', isFault: true })],
  ['a long day', (net) => (net.tell('a', { type: 'closed', id: 'b' }), net.wait(DORMANT.lifeMs))],
])('%s discards it', (_what, act) => {
  const net = crowd({ a: 'waits', b: 'waits' });
  net.link('a', 'b');
  act(net);
  expect([net.of('a').dormant, net.take('discard', 'a').length]).toEqual([0, 1]);
});

test('a terminal that leaves closes its dormant connections before its links', () => {
  const net = crowd({ a: 'waits', b: 'waits' });
  net.link('a', 'b');
  net.clear();
  net.tell('a', { type: 'leave' });
  expect(net.clear().map(({ type }) => type)).toEqual(['discard', 'close']);
});

test('a seed is dialled at once, again with a growing wait, and not while it is linked', () => {
  const net = crowd({ a: undefined });
  net.tell('a', { type: 'seeds', keys: ['box'] });
  for (const ms of [1000, 2000]) {
    net.tell('a', { type: 'dialled', key: 'box' });
    net.wait(ms);
  }
  net.tell('a', { type: 'adopt', id: 'seed' });
  net.tell('a', { type: 'dialled', key: 'box', id: 'seed' });
  net.tell('a', { type: 'up', id: 'seed' });
  net.wait(60_000);
  net.tell('a', { type: 'closed', id: 'seed' });
  net.wait(1000);
  expect(net.take('dial', 'a').map(({ at }) => at)).toEqual([0, 1000, 3000, 64_000]);
});
