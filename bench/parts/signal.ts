import { setTimeout as delay } from 'node:timers/promises';
import { WebSocket } from 'ws';
import { NO_REDIS, TestRedis } from '../../signaling/test-redis.ts';
import type { Server } from '../../src/testing/server.ts';
import { randomToken } from '../../src/content/bytes.ts';
import type { Part, Result } from '../part.ts';
import { needsProc, peakMegabytes, processorMs } from '../process-use.ts';

const CROWD = { small: 1000, large: 10_000 };
const JOINS_A_SECOND = 500;
/** A sample and a rest each last for one round of pings. */
const REST_SECONDS = 20;
const SAMPLE_JOINS = REST_SECONDS * JOINS_A_SECOND;
const SIGNALS = 20_000;
/** Offers are longer than this, and candidates shorter. */
const SIGNAL = 'x'.repeat(600);

interface Client {
  id: string;
  socket: WebSocket;
  /** From when it was due to connect, so that a stall of either side counts in full. */
  waitedMs: number;
}

function join({ url }: Server, dueMs: number): Promise<Client> {
  const [id, socket] = [randomToken(9), new WebSocket(url)];
  const message = {
    type: 'join',
    format: 1,
    site: 'the-key-of-a-site',
    id,
    secret: randomToken(16),
  };
  return new Promise((resolve, reject) => {
    socket.on('error', reject).once('open', () => socket.send(JSON.stringify(message)));
    socket.once('message', (data) => {
      if (String(data).includes('"peers"'))
        resolve({ id, socket, waitedMs: performance.now() - dueMs });
      else reject(new Error(`A join was refused: ${String(data)}`));
    });
  });
}

/** At a steady rate, whether or not the earlier ones have been answered. */
async function arrive(server: Server, count: number, leaves: boolean): Promise<Client[]> {
  const startMs = performance.now();
  const joining: Promise<Client>[] = [];
  while (joining.length < count) {
    const dueMs = startMs + (1000 * joining.length) / JOINS_A_SECOND;
    if (dueMs > performance.now()) await delay(1);
    else
      joining.push(join(server, dueMs).then((client) => (leaves && client.socket.close(), client)));
  }
  return Promise.all(joining);
}

async function costMs(
  server: Server,
  count: number,
  work: () => Promise<unknown>,
): Promise<number> {
  const before = processorMs(server.pid);
  await work();
  return (processorMs(server.pid) - before) / count;
}

async function signalAround(senders: Client[], receivers: Client[]): Promise<void> {
  const batch = 200;
  for (let sent = 0; sent < SIGNALS; sent += batch) {
    const arrivals = Array.from({ length: batch }, (_, at) => {
      const from = senders[(sent + at) % senders.length] as Client;
      const to = receivers[(sent + at + 1) % receivers.length] as Client;
      from.socket.send(JSON.stringify({ type: 'signal', to: to.id, data: SIGNAL }));
      return new Promise((resolve) => to.socket.once('message', resolve));
    });
    await Promise.all(arrivals);
  }
}

async function measureCrowd(server: Server, other?: Server): Promise<Result> {
  const waits: number[] = [];
  const visit = async (count: number, leaves: boolean): Promise<Client[]> => {
    const clients = await arrive(server, count, leaves);
    waits.push(...clients.map(({ waitedMs }) => waitedMs));
    return clients;
  };
  // Pings to the crowd go on whether or not anyone joins, so as long a rest is taken off.
  const joinCostMs = async (): Promise<[net: number, restMs: number]> => {
    const gross = await costMs(server, SAMPLE_JOINS, () => visit(SAMPLE_JOINS, true));
    const restMs = await costMs(server, REST_SECONDS, () => delay(1000 * REST_SECONDS));
    return [gross - restMs / JOINS_A_SECOND, restMs];
  };
  const idleMb = peakMegabytes((other ?? server).pid);
  const crowd = await visit(CROWD.small, false);
  await visit(CROWD.small, true);
  const [small] = await joinCostMs();
  crowd.push(...(await visit(CROWD.large - CROWD.small, false)));
  const [large, restMs] = await joinCostMs();
  const grownMb = peakMegabytes((other ?? server).pid) - idleMb;
  const far = other && (await arrive(other, CROWD.small, false));
  const signalMs = await costMs(server, SIGNALS, () => signalAround(crowd, far ?? crowd));
  if (crowd.some(({ socket }) => socket.readyState !== socket.OPEN))
    throw new Error('A client was dropped.');
  const memoryMb = peakMegabytes(server.pid);
  for (const { socket } of [...crowd, ...(far ?? [])]) socket.terminate();

  const percentile = (share: number): number =>
    waits.toSorted((a, b) => a - b)[Math.floor(share * waits.length)] ?? NaN;
  return {
    basis: [
      { name: 'a join, at the median', value: percentile(0.5), unit: 'ms' },
      { name: `processor time to join and leave, among ${CROWD.small}`, value: small, unit: 'ms' },
      { name: `the same, among ${CROWD.large}`, value: large, unit: 'ms' },
      { name: 'processor time in an idle second', value: restMs, unit: 'ms' },
      { name: 'processor time for a thousand signals', value: 1000 * signalMs, unit: 'ms' },
      {
        name: other ? 'what the other instance grew by' : 'what it grew by',
        value: grownMb,
        unit: 'MB',
      },
    ],
    figures: [
      { name: 'peak memory', value: memoryMb, unit: 'MB', target: { atMost: 500 } },
      {
        name: 'a join, at the 99th percentile',
        value: percentile(0.99),
        unit: 'ms',
        target: { atMost: 100 },
      },
      {
        name: "a join's cost in ten times the crowd",
        value: large / small,
        unit: '×',
        target: { atMost: 1.25 },
      },
    ],
  };
}

export const signal: Part = {
  title: `${CROWD.large} clients on one signalling instance`,
  rounds: 1,
  obstacle: needsProc,
  measure: async (stage) => measureCrowd(await stage.start('signal')),
};

export const signalRedis: Part = {
  title: 'the same, with a second instance that mirrors them through Redis',
  rounds: 1,
  obstacle: () => needsProc() ?? NO_REDIS,
  async measure(stage) {
    const redis = await new TestRedis().start();
    const start = (): Promise<Server> => stage.start('signal', '--redis', redis.url);
    try {
      return await measureCrowd(await start(), await start());
    } finally {
      await redis.kill();
    }
  },
};
