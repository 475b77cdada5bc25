import { once } from 'node:events';
import { createServer, request, type Server } from 'node:http';
import { connect, type AddressInfo, type Socket } from 'node:net';
import { pipeline } from 'node:stream/promises';

export const hostAndPort = (url: URL): string =>
  `${url.hostname}:${url.port || (['https:', 'wss:'].includes(url.protocol) ? 443 : 80)}`;

/** The browsers' only way out: a proxy that reaches the given hosts alone, until it is cut. */
export class Cutter {
  readonly #server: Server;
  readonly #sockets = new Set<Socket>();
  #allowed: string[];

  private constructor(allowed: URL[]) {
    this.#allowed = allowed.map(hostAndPort);
    this.#server = createServer((asked, response) => {
      const { url = '', method, headers } = asked;
      if (!URL.canParse(url) || !this.#allowed.includes(hostAndPort(new URL(url))))
        return void response.destroy();
      const sent = request(url, { method, headers, agent: false }, (answer) => {
        response.writeHead(answer.statusCode ?? 502, answer.rawHeaders);
        pipeline(answer, response).catch(() => undefined);
      });
      sent.on('error', () => response.destroy());
      response.on('close', () => sent.destroy());
      asked.pipe(sent);
    });
    this.#server.on('connection', (socket) => {
      this.#sockets.add(
        socket.on('error', () => undefined).on('close', () => this.#sockets.delete(socket)),
      );
    });
    this.#server.on('connect', ({ url = '' }, near: Socket) => {
      if (!this.#allowed.includes(url)) return void near.destroy();
      const [, host = '', port] = /^\[?(.*?)\]?:(\d+)$/.exec(url) ?? [];
      const far = connect(Number(port), host, () => {
        near.write('HTTP/1.1 200 OK\r\n\r\n');
        near.pipe(far).pipe(near);
      });
      far.on('error', () => near.destroy());
      near.on('close', () => far.destroy());
    });
  }

  static async open(allowed: URL[]): Promise<Cutter> {
    const cutter = new Cutter(allowed);
    await once(cutter.#server.listen(0, '127.0.0.1'), 'listening');
    return cutter;
  }

  get url(): string {
    return `http://127.0.0.1:${(this.#server.address() as AddressInfo).port}`;
  }

  cut(): void {
    this.#allowed = [];
    for (const socket of this.#sockets) socket.destroy();
  }

  close(): void {
    this.cut();
    this.#server.close();
  }
}
