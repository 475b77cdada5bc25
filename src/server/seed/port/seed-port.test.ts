import { randomBytes } from 'node:crypto';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { newCertificate } from '../identity.ts';
import { HALF_OPEN, SeedPort, STUN_ANSWERS } from './seed-port.ts';
import { signed } from './stun.ts';

const PATIENCE = { timeout: 20_000 };

function attribute(type: number, value: Buffer): Buffer {
  const head = Buffer.of(type >> 8, type, value.length >> 8, value.length);
  return Buffer.concat([head, value, Buffer.alloc(-value.length & 3)]);
}

function request(...attributes: Buffer[]): Buffer {
  const head = Buffer.concat([Buffer.from('000100002112a442', 'hex'), randomBytes(12)]);
  const packet = Buffer.concat([head, ...attributes]);
  packet.writeUInt16BE(packet.length - 20, 2);
  return packet;
}

/** The first packet of a call, as RFC 8445 §7.2.2 has it. */
function check(credential = `hopcache+v1/${randomBytes(12).toString('hex')}`): Buffer {
  const username = attribute(0x0006, Buffer.from(`${credential}:abcd`));
  const [priority, role] = [
    attribute(0x0024, Buffer.alloc(4, 1)),
    attribute(0x802a, randomBytes(8)),
  ];
  return signed(request(username, priority, role), credential);
}

async function open() {
  const port = await SeedPort.open(newCertificate(), 0, '127.0.0.1');
  port.callee = { id: 'the-seed', isFull: () => false, take: () => false };
  onTestFinished(() => port.close());
  const client = async () => {
    const socket = createSocket('udp4');
    const heard: Buffer[] = [];
    socket.on('message', (packet) => heard.push(packet)).bind(0, '127.0.0.1');
    await once(socket, 'listening');
    onTestFinished(() => void socket.close());
    const send = (packet: Buffer) =>
      new Promise((sent) => socket.send(packet, port.port, '127.0.0.1', sent));
    return { heard, send, port: socket.address().port };
  };
  /** Packets are taken in order, so all that came before have been dealt with. */
  const settle = async () => {
    const last = await client();
    await expect.poll(() => last.send(request()).then(() => last.heard), PATIENCE).not.toEqual([]);
  };
  return { port, client, settle };
}

test('STUN tells a caller its address, at a bounded rate', async () => {
  const { client, settle } = await open();
  const a = await client();
  const startMs = performance.now();
  for (let sent = 0; sent < 1000; sent++)
    await a.send(request()).then(() => new Promise(setImmediate));
  await settle();
  expect(a.heard[0].readUInt16BE(26) ^ 0x2112).toBe(a.port);
  expect(a.heard[0].readUInt32BE(28) ^ 0x2112a442).toBe(0x7f000001);
  const { burst, perSecond } = STUN_ANSWERS.toOneHost;
  const seconds = (performance.now() - startMs) / 1000;
  expect(a.heard.length).toBeLessThanOrEqual(burst + perSecond * seconds);
});

test('a caller that never answers is sent at most three times what it sent, and is dropped', async () => {
  const { port, client } = await open();
  const [a, packet] = [await client(), check()];
  await a.send(packet);
  await expect.poll(() => a.heard.length, PATIENCE).toBeGreaterThan(0);
  await expect.poll(() => port.halfOpen, PATIENCE).toBe(0);
  expect(Buffer.concat(a.heard).length).toBeLessThanOrEqual(3 * packet.length);
});

test('one host can hold only so many calls half open', async () => {
  const { port, client, settle } = await open();
  const callers = await Promise.all(Array.from({ length: 2 * HALF_OPEN.fromOneHost }, client));
  await Promise.all(callers.map((each) => each.send(check())));
  await settle();
  expect(port.halfOpen).toBeLessThanOrEqual(HALF_OPEN.fromOneHost);
  await expect
    .poll(() => callers.filter(({ heard }) => heard.length > 0), PATIENCE)
    .toHaveLength(HALF_OPEN.fromOneHost);
});

test('a malformed packet starts no call and gets no answer', async () => {
  const { port, client, settle } = await open();
  const a = await client();
  const packets = [
    Buffer.alloc(0),
    randomBytes(1200),
    check().subarray(0, 40),
    check('hopcache+v1/short'),
    check(`hopcache+v1/${'a'.repeat(24)}\r\na=setup:passive`),
  ];
  for (const packet of packets) await a.send(packet);
  await settle();
  expect([port.halfOpen, a.heard]).toEqual([0, []]);
});
