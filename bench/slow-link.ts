import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import { isOwnPath } from '../src/content/paths.ts';
import { DIRECT_HEADER } from '../src/peer/origin/origin.ts';

/** What one Ethernet frame carries of a TCP stream. */
const PACKET_BYTES = 1460;
const TICK_MS = 4;

export interface Shape {
  bitsPerSecond: number;
  roundTripMs: number;
}

/** A packet's bytes, or the end of its stream. */
type Packet = Buffer | 'end';

/** One direction of the link. Connections share it equally, a packet each in turn. */
class Direction {
  shape: Shape | undefined;
  /** All that was offered to it, even if the receiver hung up first. */
  bytes = 0;
  readonly #queues = new Map<Socket, Packet[]>();
  readonly #ticker = setInterval(() => this.#tick(), TICK_MS);
  /** When the last packet will have left. */
  #freeAt = 0;

  carry(from: Socket, to: Socket): void {
    from.on('data', (chunk: Buffer) => {
      this.bytes += chunk.length;
      if (!this.shape) return void to.write(chunk);
      for (let start = 0; start < chunk.length; start += PACKET_BYTES) {
        this.#enqueue(to, chunk.subarray(start, start + PACKET_BYTES));
      }
    });
    from.on('close', () => this.#enqueue(to, 'end'));
  }

  stop(): void {
    clearInterval(this.#ticker);
  }

  #enqueue(to: Socket, packet: Packet): void {
    if (this.#queues.size === 0) this.#freeAt = Math.max(this.#freeAt, performance.now());
    this.#queues.set(to, [...(this.#queues.get(to) ?? []), packet]);
  }

  #tick(): void {
    const { bitsPerSecond = Infinity, roundTripMs = 0 } = this.shape ?? {};
    // A queue that is set again goes to the back of the map, and this loop comes round to it.
    for (const [to, queue] of this.#queues) {
      if (this.#freeAt > performance.now()) return;
      this.#queues.delete(to);
      const packet = queue.shift();
      if (!packet || to.destroyed) continue;
      if (queue.length > 0) this.#queues.set(to, queue);
      if (packet !== 'end') this.#freeAt += (8000 * packet.length) / bitsPerSecond;
      setTimeout(() => (packet === 'end' ? to.end() : to.write(packet)), roundTripMs / 2);
    }
  }
}

/** A proxy that every visitor shares, as they would a venue's uplink. It is fast until shaped. */
export class SlowLink {
  /** The part of `sentBytes` that terminals asked for, to prefetch or to relay, and no page did. */
  unaskedBytes = 0;
  /** The rest of `sentBytes`, by path. */
  readonly bytesByPath = new Map<string, number>();
  readonly #up = new Direction();
  readonly #down = new Direction();
  readonly #sockets = new Set<Socket>();
  readonly #listener = createServer({ noDelay: true }, (client) => this.#accept(client));
  readonly #target: URL;

  private constructor(target: URL) {
    this.#target = target;
  }

  static async open(target: URL): Promise<SlowLink> {
    const link = new SlowLink(target);
    await once(link.#listener.listen(0, '127.0.0.1'), 'listening');
    return link;
  }

  get url(): URL {
    return new URL(`http://127.0.0.1:${(this.#listener.address() as AddressInfo).port}/`);
  }

  /** All that the server has sent: bodies, headers and signalling. */
  get sentBytes(): number {
    return this.#down.bytes;
  }

  /** What the server has sent for Hopcache's own files, catalogue and signalling. */
  get ownBytes(): number {
    return [...this.bytesByPath].reduce(
      (sum, [path, bytes]) => sum + (isOwnPath(path) ? bytes : 0),
      0,
    );
  }

  shape(shape: Shape): void {
    this.#up.shape = this.#down.shape = shape;
  }

  async close(): Promise<void> {
    for (const direction of [this.#up, this.#down]) direction.stop();
    for (const socket of this.#sockets) socket.destroy();
    await once(this.#listener.close(), 'close');
  }

  #accept(client: Socket): void {
    const { hostname: host, port } = this.#target;
    const server = connect({ host, port: Number(port), noDelay: true });
    // A reset reaches the other end as a close.
    for (const socket of [client, server]) this.#sockets.add(socket.on('error', () => undefined));
    this.#up.carry(client, server);
    this.#down.carry(server, client);
    // HTTP/1.1 has one request at a time on a connection, and a GET arrives in one piece.
    let [isUnasked, path] = [false, ''];
    client.on('data', (request: Buffer) => {
      isUnasked = request.includes(DIRECT_HEADER);
      path = /^(?:GET|HEAD) ([^ ?]+)/.exec(request.toString('latin1'))?.[1] ?? path;
    });
    server.on('data', ({ length }: Buffer) => {
      if (isUnasked) this.unaskedBytes += length;
      else this.bytesByPath.set(path, (this.bytesByPath.get(path) ?? 0) + length);
    });
  }
}
