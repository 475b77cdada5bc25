import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { WebSocket } from 'ws';
import { Upstream } from '../../../server/proxy/upstream.ts';
import { siteOf } from '../../../server/fixtures/test-site.ts';
import { PhoneProxies } from './proxies.ts';

test("a cut ends requests and signalling, and leaves the agent's line, which no other site may open", async () => {
  const site = await siteOf({ 'a.txt': 'A' });
  const proxies = new PhoneProxies({ warn: () => undefined });
  proxies.upstream = new Upstream(new URL(site.url));
  const proxy = await proxies.open(0, (line) => line.on('message', (data) => line.send(data)));
  onTestFinished(() => proxy.close());
  const connect = async (path, origin = new URL(proxy.url).origin) => {
    const socket = new WebSocket(proxy.url + path, { origin });
    await once(socket, 'open');
    return socket;
  };
  const [agent, signalling] = [await connect('demo/agent'), await connect('hopcache/signal')];
  await expect(connect('demo/agent', 'http://other.test')).rejects.toThrow('401');
  expect(await (await fetch(`${proxy.url}a.txt`)).text()).toBe('A');

  proxies.isUp = false;
  await once(signalling, 'close');
  await expect(fetch(`${proxy.url}a.txt`)).rejects.toThrow();
  await expect(connect('hopcache/signal')).rejects.toThrow();
  agent.send('here');
  expect(String(await once(agent, 'message'))).toContain('here');
});

test("a deployed site has none of the demo's routes", async () => {
  const site = await siteOf({ 'index.html': 'Home' });
  for (const path of ['/demo/agent', '/demo/stage', '/lab/'])
    expect((await site.get(path)).status).toBe(404);
});
