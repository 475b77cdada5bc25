import { randomBytes } from 'node:crypto';
import type { Server } from 'node:http';
import type { WebSocket } from 'ws';
import { GatewayError } from '../../../server/failure.ts';
import { isLoopback, listen, type Listener } from '../../../server/http/listen.ts';
import { visitorsUrl } from '../../../server/ops/visitors-url.ts';
import type { ServeOptions } from '../../../server/config/options.ts';
import { loadTls } from '../../../server/http/tls.ts';
import { SCHEME_NAMES } from '../../../schemes/table.ts';
import { command, read, type ToStage } from '../protocol.ts';
import { PhoneProxies, socketTaker } from './proxies.ts';
import { talksIn } from './origin.ts';
import { pages } from './pages.ts';
import { Demo } from './demo.ts';

export interface Stage {
  /** The presenter's. Where others can reach the port, it holds a secret that the controls need. */
  url: string;
  /** Where real phones join, if they can. */
  guestUrl: string | undefined;
  close(): Promise<void>;
}

/** What the stage shows is a guide with the demo's agent in it, which `folder` holds. */
export async function openStage(
  options: ServeOptions & { folder: string; port: number },
): Promise<Stage> {
  const { port, host, tls: tlsPaths, ...site } = options;
  const warn = options.onWarning ?? console.warn;
  const tls = tlsPaths && (await loadTls(tlsPaths, warn));
  const secret = isLoopback(host) ? undefined : randomBytes(12).toString('base64url');
  const [onRequest, talks] = [pages(), await talksIn(site.folder)];
  const watchers = new Set<WebSocket>();
  const tell = (message: ToStage, to: Iterable<WebSocket> = watchers): void => {
    for (const watcher of to) watcher.send(JSON.stringify(message));
  };
  const proxies = new PhoneProxies({ host, tls, warn });
  const demo = new Demo(proxies, site, tell);
  let guestUrl: string | undefined;
  let isOpen = false;

  const takeWatcher = socketTaker((socket, url) => {
    if (!isOpen) return socket.close(1013);
    if (secret !== undefined && url.searchParams.get('key') !== secret) return socket.close(1008);
    watchers.add(socket.on('close', () => watchers.delete(socket)));
    tell({ type: 'hello', talks, schemes: [...SCHEME_NAMES], guestUrl }, [socket]);
    tell({ type: 'state', state: demo.state }, [socket]);
    socket.on('message', (data) => {
      const given = read(command, data);
      if (given) void demo.obey(given);
      else tell({ type: 'problem', message: 'The demo does not know that command.' }, [socket]);
    });
  });
  const signaling = { attach: (server: Server) => void server.on('upgrade', takeWatcher) };
  const listeners: Listener[] = [await listen({ port, host, tls, warn, onRequest, signaling })];
  const close = async (): Promise<void> => {
    await Promise.all(listeners.map((listener) => listener.close()));
    await demo.close();
  };

  try {
    await demo.restart();
    if (tls) {
      const proxy = await openGuestProxy(proxies, demo, port === 0 ? 0 : port + 1);
      listeners.push(proxy);
      guestUrl = options.publicUrl ?? visitorsUrl(proxy.url, host, tls.names);
    }
  } catch (error) {
    await close();
    throw error;
  }
  isOpen = true;
  const { url } = listeners[0] as Listener;
  return {
    url: (tls ? visitorsUrl(url, host, tls.names) : url) + (secret ? `?key=${secret}` : ''),
    guestUrl,
    close,
  };
}

/** The port after the stage's, so that a firewall can be opened beforehand. */
function openGuestProxy(proxies: PhoneProxies, demo: Demo, port: number): Promise<Listener> {
  const open = (at: number): Promise<Listener> =>
    proxies.open(at, (line, url) => demo.welcomeGuest(line, url.searchParams.get('token') ?? ''));
  return open(port).catch((error: unknown) => {
    if (error instanceof GatewayError) return open(0);
    throw error;
  });
}
