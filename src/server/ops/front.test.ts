import { on, once } from 'node:events';
import { expect, onTestFinished, test, vi } from 'vitest';
import { WebSocket } from 'ws';
import { NO_REDIS, TestRedis } from '../../../signaling/test-redis.ts';
import { serveSignaling } from '../serve-signaling.ts';
import { openOrigin } from '../fixtures/test-origin.ts';
import { siteOf } from '../fixtures/test-site.ts';

async function join(url, id, site = 'the-key-of-a-site') {
  const socket = new WebSocket(url);
  const messages = on(socket, 'message');
  await once(socket, 'open');
  const send = (message) => socket.send(JSON.stringify(message));
  const next = async () => JSON.parse(String((await messages.next()).value[0]));
  send({ type: 'join', format: 1, site, id, secret: `secret-of-${id}` });
  return {
    socket,
    send,
    next,
    welcome: await next(),
    peers: async () => (send({ type: 'find' }), (await next()).ids),
  };
}

test('the metrics add up what visitors report, and need the token if there is one', async () => {
  const site = await siteOf({ 'a.txt': 'a' }, { metricsToken: 'sesame' });
  const terminal = await join(`${site.url}hopcache/signal`, 'terminal', site.publicKey);
  terminal.send({ type: 'counts', bytes: { peer: 300, origin: 100, local: 7 } });
  const metrics = async () =>
    (await site.get('/hopcache/metrics', { authorization: 'Bearer sesame' })).text;
  await expect.poll(metrics).toContain('\nhopcache_peer_share 0.75\n');
  expect(await metrics()).toContain('hopcache_visitor_bytes_total{source="local"} 7');
  expect(await metrics()).toContain('\nhopcache_signaling_connections 1');
  expect((await site.get('/hopcache/metrics')).status).toBe(401);
  expect(JSON.parse((await site.get('/hopcache/health')).text)).toEqual({
    status: 'ok',
    connections: 1,
  });
});

test.each([
  [undefined, /^(127\.0\.0\.1|::1)$/],
  [1, /^192\.0\.2\.3$/],
  [['loopback', '192.0.2.3'], /^2001:db8::2$/],
  [['10.0.0.0/8'], /^(127\.0\.0\.1|::1)$/],
])('behind %o, the client is %s', async (trustProxy, address) => {
  const onAnswered = vi.fn();
  const site = await siteOf({}, { trustProxy, onAnswered });
  await site.get('/a?token=1', { 'x-forwarded-for': '192.0.2.1, 2001:db8::2, 192.0.2.3' });
  await vi.waitUntil(() => onAnswered.mock.lastCall);
  expect(onAnswered.mock.lastCall[0]).toMatchObject({
    address: expect.stringMatching(address),
    path: '/a',
    status: 404,
  });
});

test('a shutdown sends terminals away, refuses newcomers, and lets a response finish', async () => {
  let held;
  const origin = await openOrigin((_request, response) => (held = response));
  onTestFinished(origin.close);
  const site = await siteOf({}, { folder: undefined, origin: origin.url });
  const { socket } = await join(`${site.url}hopcache/signal`, 'terminal', site.publicKey);
  const slow = site.get('/slow');
  await vi.waitUntil(() => held);
  const shutdown = site.shutdown();
  expect((await once(socket, 'close'))[0]).toBe(1001);
  await expect(site.get('/')).rejects.toThrow();
  held.end('whole');
  expect((await slow).text).toBe('whole');
  await shutdown;
});

test('a full instance refuses a connection with a 503', async () => {
  const server = await serveSignaling({ port: 0, maxConnections: 1 });
  onTestFinished(server.close);
  await join(server.url, 'terminal-a');
  await expect(join(server.url, 'terminal-b')).rejects.toThrow('503');
});

test("the poster names the public address, and takes a visitor's words as text", async () => {
  const site = await siteOf({}, { publicUrl: 'https://event.test/' });
  const { text } = await site.get('/hopcache/poster?zone=hall+b&title=<script>');
  expect(text).toContain('QR code for https://event.test/?zone=hall+b');
  expect(text).not.toContain('<script>');
});

test('the poster keeps the 64 characters of a zone that a seed would send', async () => {
  const site = await siteOf({}, { publicUrl: 'https://event.test/' });
  const zone = 'hall'.repeat(16);
  const { text } = await site.get(`/hopcache/poster?zone=${zone}-more`);
  expect(text).toContain(`QR code for https://event.test/?zone=${zone}"`);
});

test('instances act as one through a real Redis, from before it starts until after it restarts', async ({
  skip,
}) => {
  skip(NO_REDIS !== undefined, NO_REDIS);
  const redis = await new TestRedis().start();
  onTestFinished(() => redis.kill());
  await redis.kill();
  const onWarning = vi.fn();
  const [one, two] = await Promise.all(
    [1, 2].map(() => serveSignaling({ port: 0, redis: redis.url, onWarning })),
  );
  onTestFinished(() => Promise.all([one.close(), two.close()]));
  expect(onWarning.mock.calls).toEqual(
    Array(2).fill([expect.stringMatching(/^Cannot reach Redis at .*refused/)]),
  );
  const [a, b] = [await join(one.url, 'terminal-a'), await join(two.url, 'terminal-b')];
  const patience = { timeout: 15_000 };

  await redis.start();
  await expect.poll(b.peers, patience).toEqual(['terminal-a']);
  await redis.kill();
  const c = await join(one.url, 'terminal-c');
  expect(c.welcome.ids).toContain('terminal-a');
  a.socket.close();
  await redis.start();
  await expect.poll(b.peers, patience).toEqual(['terminal-c']);
  await expect.poll(c.peers, patience).toEqual(['terminal-b']);
  b.send({ type: 'signal', to: 'terminal-c', data: 'offer' });
  expect(await c.next()).toEqual({ type: 'signal', from: 'terminal-b', data: 'offer' });
  await one.shutdown();
  await expect.poll(b.peers).toEqual([]);
});
