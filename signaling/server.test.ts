import fc from 'fast-check';
import { on, once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import * as v from 'valibot';
import { expect, onTestFinished, test } from 'vitest';
import { WebSocket } from 'ws';
import { fromServer, MAX_SIGNAL_CHARS } from '../src/peer/signaling/protocol.ts';
import { PEERS_OFFERED } from './rooms.ts';
import { createSignaling, SIGNALING_PATH, type SignalingOptions } from './server.ts';

const SITE = 'the-key-of-a-site';
const OTHER_SITE = 'the-key-of-another';
const [ANA, BEN] = ['terminal-a', 'terminal-b'];

const joining = (id: string, fields = {}) => ({
  type: 'join',
  format: 1,
  site: SITE,
  id,
  secret: `secret-of-${id}`,
  ...fields,
});

async function venue(options?: SignalingOptions) {
  const server = createServer((_request, response) => response.writeHead(404).end());
  const signaling = createSignaling(options);
  signaling.attach(server);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    signaling.close();
    server.close().closeAllConnections();
  });
  const origin = `ws://127.0.0.1:${(server.address() as AddressInfo).port}`;

  async function connect(clientOptions = {}, path = SIGNALING_PATH) {
    const socket = new WebSocket(origin + path, clientOptions);
    const messages = on(socket, 'message');
    const closed = new Promise((resolve) => socket.once('close', resolve));
    await once(socket, 'open');
    const next = async () => JSON.parse(String((await messages.next()).value[0]));
    const send = (message) => socket.send(JSON.stringify(message));
    const ask = (message) => (send(message), next());
    return { socket, closed, next, send, ask };
  }

  async function join(id: string, fields = {}) {
    const terminal = await connect();
    return { ...terminal, welcome: await terminal.ask(joining(id, fields)) };
  }
  return { signaling, connect, join };
}

test('a newcomer hears who is there, and an earlier terminal finds it', async () => {
  const { join } = await venue();
  const ana = await join(ANA);
  const ben = await join(BEN);
  expect(ana.welcome).toEqual({ type: 'peers', ids: [], crowd: 1 });
  expect(ben.welcome).toEqual({ type: 'peers', ids: [ANA], crowd: 2 });
  expect(await ana.ask({ type: 'find' })).toEqual({ type: 'peers', ids: [BEN], crowd: 2 });
});

test('the longest signal arrives whole, under the true name of its sender', async () => {
  const { join } = await venue();
  const [ana, ben] = [await join(ANA), await join(BEN)];
  const data = '\r\n'.repeat(MAX_SIGNAL_CHARS / 2);
  ana.send({ type: 'signal', to: BEN, from: 'someone-else', data });
  expect(await ben.next()).toEqual({ type: 'signal', from: ANA, data });
});

test('a terminal that has left is gone', async () => {
  const { join } = await venue();
  const [ana, ben] = [await join(ANA), await join(BEN)];
  ben.socket.terminate();
  await expect.poll(() => ana.ask({ type: 'find' })).toEqual({ type: 'peers', ids: [], crowd: 1 });
  expect(await ana.ask({ type: 'signal', to: BEN, data: '' })).toEqual({ type: 'gone', id: BEN });
});

test("one site's terminals never meet another's, or hear of its catalogue", async () => {
  const { join, signaling } = await venue();
  const [ana, ben] = [await join(ANA), await join(BEN, { site: OTHER_SITE })];
  signaling.announce(SITE, 7);
  expect(await ana.next()).toEqual({ type: 'catalogue', number: 7 });
  expect(ben.welcome.ids).toEqual([]);
  expect(await ben.ask({ type: 'signal', to: ANA, data: '' })).toEqual({ type: 'gone', id: ANA });
});

test('a server for one site refuses the others', async () => {
  const { join } = await venue({ site: SITE });
  expect((await join(ANA)).welcome.type).toBe('peers');
  expect((await join(BEN, { site: OTHER_SITE })).welcome.code).toBe('unknown-site');
});

test('in a crowd, each answer is a few others, and in time all of them', async () => {
  const { join } = await venue();
  const crowd = Array.from({ length: 2 * PEERS_OFFERED }, (_, index) => `terminal-${index}`);
  await Promise.all(crowd.map((id) => join(id)));
  const ana = await join(ANA);
  const met = new Set();
  for (let round = 0; round < 50; round++) {
    const { ids } = await ana.ask({ type: 'find' });
    expect(new Set(ids).size).toBe(PEERS_OFFERED);
    for (const id of ids) met.add(id);
  }
  expect(met).toEqual(new Set(crowd));
});

test('a newcomer hears first of its own zone, then of its own address', async () => {
  const { connect } = await venue();
  const join = async (id, address, zone) =>
    (await connect({ headers: { 'x-forwarded-for': address } })).ask(joining(id, { zone }));
  await join('from-afar', '198.51.100.1', 'hall');
  await join('in-the-garden', '192.0.2.1', 'garden');
  await join('in-the-hall', '192.0.2.1', 'hall');
  const { ids } = await join(ANA, '192.0.2.1', 'hall');
  expect(ids).toEqual(['in-the-hall', 'in-the-garden', 'from-afar']);
});

test('only the holder of its secret takes an id over', async () => {
  const { join } = await venue();
  const [first, ben] = [await join(ANA), await join(BEN)];
  expect((await join(ANA, { secret: 'some-other-secret' })).welcome.code).toBe('id-taken');
  const second = await join(ANA);
  expect((await first.next()).code).toBe('replaced');
  await first.closed;
  ben.send({ type: 'signal', to: ANA, data: 'offer' });
  expect(await second.next()).toMatchObject({ data: 'offer' });
});

test.each([
  ['text that is not JSON', 'hello'],
  ['null', 'null'],
  ['binary', Buffer.from('{"type":"find"}')],
  ['an unknown type', '{"type":"shout"}'],
  ['a bad id', '{"type":"signal","to":"x","data":""}'],
  ['a second join', JSON.stringify(joining('terminal-c'))],
  [
    'too long a signal',
    JSON.stringify({ type: 'signal', to: BEN, data: 'x'.repeat(MAX_SIGNAL_CHARS + 1) }),
  ],
])('a terminal that sends %s is dismissed, and the others go on', async (_name, frame) => {
  const { join } = await venue();
  const [ana, ben] = [await join(ANA), await join(BEN)];
  ana.socket.send(frame);
  expect(await ana.next()).toMatchObject({ type: 'error', code: 'bad-message' });
  expect(await ana.closed).toBe(1008);
  expect(await ben.ask({ type: 'find' })).toEqual({ type: 'peers', ids: [], crowd: 1 });
});

test('a join must come first, in time, and in a known format', async () => {
  const { connect } = await venue();
  expect((await (await connect()).ask({ type: 'find' })).code).toBe('bad-message');
  expect((await (await connect()).ask({ type: 'join', format: 2 })).code).toBe('unknown-format');
  const impatient = await venue({ limits: { joinDeadlineMs: 10 } });
  expect((await (await impatient.connect()).next()).code).toBe('join-timeout');
});

test('an oversized frame closes its connection', async () => {
  const { socket, closed } = await (await venue()).join(ANA);
  socket.send('x'.repeat(4 * MAX_SIGNAL_CHARS + 1));
  expect(await closed).toBe(1009);
});

test('a terminal that sends more than its burst is dismissed', async () => {
  const ana = await (await venue({ limits: { burst: 2, messagesPerSecond: 0 } })).join(ANA);
  expect((await ana.ask({ type: 'find' })).type).toBe('peers');
  expect((await ana.ask({ type: 'find' })).code).toBe('rate-limit');
});

test('a connection that stops answering pings is dropped', async () => {
  const { connect } = await venue({ limits: { pingIntervalMs: 20 } });
  expect(await (await connect({ autoPong: false })).closed).toBe(1006);
});

test('a slow reader loses signals that it has no room for, and keeps its connection', async () => {
  const { join } = await venue({ limits: { burst: Infinity } });
  const [ana, ben] = [await join(ANA), await join(BEN)];
  // More than the system's socket buffers hold.
  const sent = 1500;
  const data = 'x'.repeat(MAX_SIGNAL_CHARS);
  ben.socket.pause();
  for (let count = 0; count < sent; count++) ana.send({ type: 'signal', to: BEN, data });
  expect((await ana.ask({ type: 'find' })).ids).toEqual([BEN]);

  ben.socket.resume();
  ben.send({ type: 'find' });
  let received = 0;
  while ((await ben.next()).type === 'signal') received++;
  expect(received).toBeGreaterThan(0);
  expect(received).toBeLessThan(sent);
});

test('a WebSocket to another path is left to the HTTP server', async () => {
  await expect((await venue()).connect({}, '/chat')).rejects.toThrow('404');
});

test('whatever a terminal sends, it gets only well-formed answers, and the others go on', async () => {
  const { connect, join } = await venue();
  const ana = await join(ANA);
  const junk = fc.jsonValue({ maxDepth: 3 });
  const valid = [
    joining(BEN),
    { type: 'find' },
    { type: 'signal', to: 'terminal-z', data: '' },
    { type: 'counts', bytes: {} },
  ];
  const spoilt = fc
    .tuple(
      fc.constantFrom(...valid),
      fc.dictionary(
        fc.constantFrom('id', 'to', 'data', 'bytes', 'zone', 'format', '__proto__'),
        junk,
        { maxKeys: 2 },
      ),
    )
    .map(([message, changes]) => JSON.stringify({ ...message, ...changes }));
  const frame = fc.oneof(
    { weight: 6, arbitrary: spoilt },
    fc.json(),
    fc.string(),
    fc.uint8Array(),
    fc.constant('['.repeat(30_000) + ']'.repeat(30_000)),
  );
  const property = fc.asyncProperty(
    fc.boolean(),
    fc.array(frame, { maxLength: 6 }),
    async (joins, frames) => {
      const { socket, send, closed } = await connect();
      const heard = [];
      socket.on('message', (data) => heard.push(JSON.parse(String(data))));
      if (joins) send(joining(BEN));
      for (const each of frames) socket.send(each);
      socket.close();
      await closed;
      for (const message of heard) v.parse(fromServer, message);
    },
  );
  await fc.assert(property, { seed: 2012, numRuns: 100 });
  expect(await ana.ask({ type: 'find' })).toMatchObject({ type: 'peers' });
});
