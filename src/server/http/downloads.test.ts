import { connect } from 'node:net';
import { expect, onTestFinished, test, vi } from 'vitest';
import { openOrigin } from '../fixtures/test-origin.ts';
import { Downloads } from './downloads.ts';

const HUGE = Buffer.alloc(64 * 1024 * 1024);

async function serverWith(limits) {
  const downloads = new Downloads({ maxLarge: 2, stepMs: 50, ...limits });
  const seen = { sending: 0, most: 0, ended: 0 };
  const origin = await openOrigin(async ({ url }, response) => {
    downloads.watch(response);
    if (url === '/poll') return void setTimeout(() => response.end('news'), 400);
    await downloads.turn(response);
    seen.most = Math.max(seen.most, ++seen.sending);
    response.prependListener('close', () => (seen.sending--, seen.ended++));
    response.end(url === '/huge' ? HUGE : 'small');
  });
  onTestFinished(origin.close);
  const stall = () => {
    const socket = connect(Number(new URL(origin.url).port), '127.0.0.1').on('error', () => {});
    socket.pause().write('GET /huge HTTP/1.1\r\nhost: a\r\n\r\n');
    onTestFinished(() => void socket.destroy());
  };
  const get = async (path) => (await fetch(origin.url + path)).text();
  return { seen, stall, get };
}

test('stalled downloads are bounded, and make way for a visitor who reads', async () => {
  const { seen, stall, get } = await serverWith({ maxSteps: Infinity });
  for (let count = 0; count < 6; count++) stall();
  await vi.waitUntil(() => seen.sending === 2);
  expect(await get('/small')).toBe('small');
  expect(seen.most).toBe(2);
});

test('a stalled download ends in time, and a long poll does not', async () => {
  const { seen, stall, get } = await serverWith({ maxSteps: 2 });
  stall();
  expect(await get('/poll')).toBe('news');
  await expect.poll(() => seen.ended, { timeout: 10_000 }).toBe(1);
});
