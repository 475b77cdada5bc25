import { once } from 'node:events';
import { createServer, type RequestListener, type Server } from 'node:http';
import { createServer as createTlsServer, type Server as TlsServer } from 'node:https';
import { isIPv6, type AddressInfo, type Socket } from 'node:net';
import type { Signaling } from '../../../signaling/server.ts';
import { causeOf, codeOf, GatewayError, type Warn } from '../failure.ts';
import type { Tls } from './tls.ts';

/** `localhost` may resolve to either family, so each host that it stands for listens on both. */
const ADDRESSES = new Map([
  ['localhost', ['127.0.0.1', '::1']],
  ['127.0.0.1', ['127.0.0.1', '::1']],
  ['::1', ['::1', '127.0.0.1']],
  ['0.0.0.0', ['0.0.0.0', '::1']],
  ['::', ['::']],
]);

/** A port that is free in one family is seldom taken in the other. */
const FREE_PORT_ATTEMPTS = 5;

/** A crowd comes back at once after a restart. The system may allow fewer. */
const BACKLOG = 8192;

export interface ListenOptions {
  port: number;
  host?: string;
  tls?: Tls;
  onRequest: RequestListener;
  signaling?: Pick<Signaling, 'attach'>;
  warn: Warn;
}

export interface Listener {
  /** Ends with a slash. */
  url: string;
  /** For the connections that come from now on. */
  useCertificate(tls: Tls): void;
  /** Leaves open the connections that are in use. */
  stopListening(): void;
  /** Stops listening, and drops every connection. */
  close(): Promise<void>;
}

function explain(error: unknown, host: string, port: number): GatewayError {
  if (codeOf(error) === 'EADDRINUSE') {
    const cure = 'Stop what is using it, or choose another with --port.';
    return new GatewayError('port-in-use', `Port ${port} is already in use. ${cure}`);
  }
  const cure =
    codeOf(error) === 'EACCES'
      ? 'Choose a --port of 1024 or more.'
      : 'Give --host an address of this machine.';
  const cause = `Cannot listen on ${host}, port ${port}: ${causeOf(error)}`;
  return new GatewayError('listen', `${cause}. ${cure}`);
}

async function listenOnce(host: string, options: ListenOptions): Promise<Listener> {
  const { tls, onRequest, signaling, warn } = options;
  const servers: Server[] = [];
  const sockets = new Set<Socket>();
  let { port } = options;

  let closing: Promise<unknown>[] | undefined;
  const stopListening = (): Promise<unknown>[] =>
    (closing ??= servers.map((server) => new Promise((resolve) => server.close(resolve))));

  async function close(): Promise<void> {
    const closed = stopListening();
    for (const socket of sockets) socket.destroy();
    await Promise.all(closed);
  }

  for (const address of ADDRESSES.get(host) ?? [host]) {
    const server = tls ? createTlsServer(tls.context, onRequest) : createServer(onRequest);
    server.on('connection', (socket: Socket) => {
      // A declined upgrade comes through here again.
      if (!sockets.has(socket)) sockets.add(socket.once('close', () => sockets.delete(socket)));
    });
    try {
      await once(server.listen(port, address, BACKLOG), 'listening');
    } catch (error) {
      // The machine has only one family.
      if (servers.length > 0 && codeOf(error) !== 'EADDRINUSE') continue;
      await close();
      throw explain(error, host, port);
    }
    server.on('error', (error) => warn(`Could not accept a connection: ${causeOf(error)}.`));
    signaling?.attach(server);
    servers.push(server);
    ({ port } = server.address() as AddressInfo);
  }
  const literal = isIPv6(host) ? `[${host}]` : host;
  const name = ADDRESSES.has(host) ? 'localhost' : literal;
  const useCertificate = ({ context }: Tls): void =>
    servers.forEach((server) => (server as TlsServer).setSecureContext(context));
  return {
    url: `${tls ? 'https' : 'http'}://${name}:${port}/`,
    useCertificate,
    stopListening,
    close,
  };
}

export const isLoopback = (host = 'localhost'): boolean =>
  /^(localhost|127(\.\d+){3}|\[?::1\]?)$/i.test(host);

export async function listen(options: ListenOptions): Promise<Listener> {
  // Node takes an empty host to mean every interface.
  const host = (options.host || 'localhost').replace(/^\[(.*)\]$/, '$1').toLowerCase();
  for (let attempt = 1; ; attempt++) {
    try {
      return await listenOnce(host, options);
    } catch (error) {
      const mayRetry = options.port === 0 && codeOf(error) === 'port-in-use';
      if (!mayRetry || attempt === FREE_PORT_ATTEMPTS) throw error;
    }
  }
}
