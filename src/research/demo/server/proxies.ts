import type { IncomingMessage, ServerResponse } from 'node:http';
import { pipeline, type Duplex } from 'node:stream';
import { WebSocketServer, type WebSocket } from 'ws';
import { listen, type Listener, type ListenOptions } from '../../../server/http/listen.ts';
import { endToEnd, without, type Fields } from '../../../server/proxy/fields.ts';
import type { Upstream } from '../../../server/proxy/upstream.ts';
import { DEMO_PATHS } from '../paths.ts';

export type Address = Pick<ListenOptions, 'host' | 'tls' | 'warn'>;

const MAX_MESSAGE_BYTES = 128 * 1024;

const ignore = (): void => undefined;

const fieldsOf = (request: IncomingMessage): Fields =>
  without(endToEnd(request), (name) => name === 'host');

export const urlOf = ({ url = '/' }: IncomingMessage): URL =>
  new URL(`http://demo${url.replace(/^(?!\/)/, '/')}`);

/** Takes WebSockets, but none that a page of another site has opened. */
export function socketTaker(
  onSocket: (socket: WebSocket, url: URL) => void,
): (request: IncomingMessage, stream: Duplex, head: Buffer) => void {
  const sockets = new WebSocketServer({
    noServer: true,
    maxPayload: MAX_MESSAGE_BYTES,
    verifyClient: ({ origin = '', req }: { origin?: string; req: IncomingMessage }) =>
      origin.replace(/^https?:\/\//, '') === req.headers.host,
  });
  return (request, stream, head) =>
    sockets.handleUpgrade(request, stream, head, (socket) =>
      onSocket(socket.on('error', ignore), urlOf(request)),
    );
}

/** The way from every phone to the origin. While it is cut, only the agents' own lines get through. */
export class PhoneProxies {
  /** Undefined while the origin is starting. */
  upstream: Upstream | undefined;
  #isUp = true;
  readonly #passing = new Set<ServerResponse | Duplex>();
  readonly #address: Address;

  constructor(address: Address) {
    this.#address = address;
  }

  get isUp(): boolean {
    return this.#isUp;
  }

  set isUp(up: boolean) {
    this.#isUp = up;
    if (!up) for (const each of this.#passing) each.destroy();
  }

  /** A port of its own is an origin of its own, with its own worker and store. */
  open(port: number, onAgent: (socket: WebSocket, url: URL) => void): Promise<Listener> {
    const takeAgent = socketTaker(onAgent);
    const onUpgrade = (request: IncomingMessage, stream: Duplex, head: Buffer): void => {
      if (urlOf(request).pathname === DEMO_PATHS.agent) return takeAgent(request, stream, head);
      const asked = { target: request.url ?? '/', fields: fieldsOf(request) };
      this.#admit(stream.on('error', ignore))?.tunnel(asked, stream, head);
    };
    return listen({
      ...this.#address,
      port,
      onRequest: (request, response) => this.#answer(request, response),
      signaling: { attach: (server) => void server.on('upgrade', onUpgrade) },
    });
  }

  #admit(client: ServerResponse | Duplex): Upstream | undefined {
    if (!this.#isUp || !this.upstream) return void client.destroy();
    this.#passing.add(client);
    client.once('close', () => this.#passing.delete(client));
    return this.upstream;
  }

  #answer(request: IncomingMessage, response: ServerResponse): void {
    const { method = 'GET', url: target = '/' } = request;
    if (method === 'POST' && target === DEMO_PATHS.wipe) {
      return void response.writeHead(204, { 'clear-site-data': '"storage"' }).end();
    }
    const body = method === 'POST' ? request : undefined;
    this.#admit(response)
      ?.send({ method, target, fields: fieldsOf(request), body })
      .then(
        (answer) =>
          pipeline(answer, response.writeHead(answer.statusCode ?? 502, endToEnd(answer)), ignore),
        () => response.destroy(),
      );
  }
}
