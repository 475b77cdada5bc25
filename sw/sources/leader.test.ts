import { expect, onTestFinished, test, vi } from 'vitest';
import { entryOf } from '../../src/core/document.ts';
import { Link } from '../../src/peer/link/link.ts';
import { createPeer } from '../../src/peer/peer.ts';
import { CUT_OFF } from '../../src/peer/test-peers.ts';
import { TestChannel } from '../../src/peer/link/test-channels.ts';
import { terminalConfig } from '../../src/browser/page/leader/terminal-config.ts';
import { WorkerPort } from '../../src/browser/page/leader/worker-port.ts';
import { Leader } from './leader.ts';

const record = (path) => ({ path, version: 'v1', blocks: ['', ''] });
const copy = (key) => ({ key, version: 'v1', size: 1, ttlMs: 60_000, ageMs: 0 });

async function peerHolding(...paths) {
  const terminal = await terminalConfig({ scheme: 'simple-search', settings: {} }, 1000);
  const rows = paths.map((path) => ({
    record: record(path),
    entry: entryOf(copy(path), Date.now(), 1),
  }));
  const documents = { amend: async () => undefined, promptly: (awaited) => awaited };
  const store = { documents, catalogues: { number: 0, get: record }, rows };
  const peer = createPeer({ ...CUT_OFF, scheme: 'simple-search', terminal, store });
  onTestFinished(() => peer.stop());
  return peer;
}

function link(...peers) {
  const channels = TestChannel.pair();
  for (const [at, { id, linkEvents }] of peers.entries()) {
    const own = { site: 's', scheme: 'simple-search', id };
    const end = new Link(channels[at], own, peers[1 - at].id, linkEvents);
    onTestFinished(() => end.close('closed'));
    channels[at].events.open();
  }
  return () => channels.forEach((channel) => channel.flush());
}

test("the worker learns what its leader's neighbour holds, and what it obtains later", async () => {
  const locks = { query: async () => ({}), request: () => undefined };
  vi.stubGlobal('navigator', { locks });
  const [own, neighbour] = [await peerHolding(), await peerHolding('/map')];
  const leader = new Leader(new URL('http://localhost/'), () => undefined);
  const { port1, port2 } = new MessageChannel();
  onTestFinished(() => port1.close());
  leader.connect(port1, own.id, 1);
  expect(leader.mayBeNearby(record('/food'))).toBe(true);

  const exchange = link(own, neighbour);
  new WorkerPort(port2, own);
  const nearby = () => {
    exchange();
    return ['/map', '/food'].filter((path) => leader.mayBeNearby(record(path)));
  };
  await expect.poll(nearby, { timeout: 10_000 }).toEqual(['/map']);
  neighbour.driver.handle({ type: 'obtained', copy: copy('/food') });
  await expect.poll(nearby, { timeout: 10_000 }).toEqual(['/map', '/food']);
});

test("a worker that has just started is told the origin's latency by its leader", async () => {
  const held = [{ name: 'hopcache leader /' }];
  const request = () => new Promise(() => undefined);
  vi.stubGlobal('navigator', { locks: { query: async () => ({ held }), request } });
  const peer = await peerHolding();
  const startWorker = () => {
    const leader = new Leader(new URL('http://localhost/'), () => undefined);
    const { port1, port2 } = new MessageChannel();
    onTestFinished(() => port1.close());
    new WorkerPort(port2, peer);
    leader.connect(port1, peer.id, 0);
    return { leader, told: new Promise((resolve) => port2.addEventListener('message', resolve)) };
  };
  const first = startWorker();
  first.leader.rememberLatency(600);
  await first.told;

  const { leader } = startWorker();
  await leader.settled;
  expect([leader.latencyMs, leader.mayBeNearby(record('/map'))]).toEqual([600, false]);
});

test('a worker stops waiting for a leader as soon as its lock is free', async () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  let release;
  const request = () => new Promise((resolve) => (release = resolve));
  const held = [{ name: 'hopcache leader /' }];
  vi.stubGlobal('navigator', { locks: { query: async () => ({ held }), request } });
  const settled = vi.fn();
  void new Leader(new URL('http://localhost/'), () => undefined).settled.then(settled);
  await vi.advanceTimersByTimeAsync(10);
  expect(settled).not.toHaveBeenCalled();
  release();
  await vi.advanceTimersByTimeAsync(0);
  expect(settled).toHaveBeenCalled();
});
