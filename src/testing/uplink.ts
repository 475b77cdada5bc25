import { EventEmitter, once } from 'node:events';
import { createServer, request, type IncomingMessage, type ServerResponse } from 'node:http';
import { connect, type AddressInfo, type Socket } from 'node:net';
import { pipeline, Transform, type Duplex } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { Throttle } from './throttle.ts';

/** `cut` resets every request. `stalled` takes requests and stays silent. */
export type Condition = 'up' | 'cut' | 'stalled' | Throttle;
export type Traffic = 'http' | 'signaling';

export interface SeenRequest {
  /** Undefined when it did not come from one of the test's visitors. */
  visitor: string | undefined;
  /** Path and query, as sent. */
  url: string;
}

/** A request or a WebSocket that is under way. */
interface Flow {
  traffic: Traffic;
  visitor: string | undefined;
  apply(condition: Condition): void;
}

type Gate = () => Transform;

/** A broken connection is what this proxy is for. The other end learns of it by being closed. */
const ignore = (): void => undefined;

/** Visitors all come from loopback, so they are told apart by their user agent. */
export const userAgentOf = (visitor: string): string =>
  `Mozilla/5.0 (Hopcache test) Visitor/${encodeURIComponent(visitor)}`;

function visitorOf(incoming: IncomingMessage): string | undefined {
  const name = / Visitor\/(\S+)$/.exec(incoming.headers['user-agent'] ?? '')?.[1];
  return name && decodeURIComponent(name);
}

/** The network between the visitors and the server: a proxy that can be cut, stalled or throttled. */
export class Uplink {
  /** Every HTTP request that was passed on to the server. */
  readonly requests: SeenRequest[] = [];
  /** Stays the same when the uplink is closed and opened again, as the site's origin must. */
  port = 0;

  #serverPort = 0;
  readonly #rules: { traffic: Traffic[]; visitors: string[]; condition: Condition }[] = [];
  readonly #flows = new Set<Flow>();
  readonly #sockets = new Set<Socket>();
  // No idle timeout: closing a connection just as the browser reuses it would fail a request.
  readonly #listener = createServer({ keepAliveTimeout: 0, requestTimeout: 0 })
    .on('request', (incoming, outgoing) => this.#relayRequest(incoming, outgoing))
    .on('upgrade', (incoming, socket, head) => this.#relayUpgrade(incoming, socket, head))
    .on('connection', (socket) => {
      this.#sockets.add(socket.once('close', () => this.#sockets.delete(socket)));
    });

  async open(serverPort: number): Promise<void> {
    this.#serverPort = serverPort;
    await once(this.#listener.listen(this.port, '127.0.0.1'), 'listening');
    this.port = (this.#listener.address() as AddressInfo).port;
  }

  /** Drops every connection and refuses new ones, as a dead server's port does. */
  async close(): Promise<void> {
    const closed = new Promise((resolve) => this.#listener.close(resolve));
    for (const socket of this.#sockets) socket.destroy();
    await closed;
  }

  /** Applies to what is under way too. No visitors means everyone. The latest rule wins. */
  set(condition: Condition, traffic: Traffic[], visitors: string[]): void {
    this.#rules.unshift({ condition, traffic, visitors });
    for (const flow of this.#flows) flow.apply(this.#conditionOf(flow));
  }

  #conditionOf({ traffic, visitor = '' }: Flow): Condition {
    const rule = this.#rules.find(
      ({ traffic: kinds, visitors }) =>
        kinds.includes(traffic) && (visitors.length === 0 || visitors.includes(visitor)),
    );
    return rule?.condition ?? 'up';
  }

  /** Calls `start` once the flow may pass. Bytes sent through a gate wait out a later stall. */
  #govern(
    traffic: Traffic,
    incoming: IncomingMessage,
    client: ServerResponse | Duplex,
    start: (gate: Gate) => void,
  ): void {
    const changes = new EventEmitter();
    const flow: Flow = {
      traffic,
      visitor: visitorOf(incoming),
      apply(condition) {
        if (condition === 'cut') client.destroy();
        else if (condition !== 'stalled') changes.emit('up');
      },
    };
    const throttle = (): Throttle | undefined => {
      const condition = this.#conditionOf(flow);
      return condition instanceof Throttle ? condition : undefined;
    };
    const letThrough = async (chunk: Buffer, to: Transform): Promise<void> => {
      for (let rest = chunk; rest.length > 0 && !to.destroyed;) {
        if (this.#conditionOf(flow) === 'stalled') await once(changes, 'up');
        const piece = rest.subarray(0, throttle()?.pieceBytes);
        await throttle()?.carry(piece.length);
        to.push(piece);
        rest = rest.subarray(piece.length);
      }
    };
    const gate: Gate = () =>
      new Transform({
        transform(chunk, _encoding, done) {
          letThrough(chunk, this).then(() => done(), done);
        },
      });
    changes.once('up', () => {
      const latencyMs = throttle()?.latencyMs;
      if (!latencyMs) return start(gate);
      void sleep(latencyMs).then(() => client.destroyed || start(gate));
    });
    this.#flows.add(flow);
    client.once('close', () => this.#flows.delete(flow));
    flow.apply(this.#conditionOf(flow));
  }

  #relayRequest(incoming: IncomingMessage, outgoing: ServerResponse): void {
    this.#govern('http', incoming, outgoing, (gate) => {
      const { method, headers, url: path = '/' } = incoming;
      this.requests.push({ visitor: visitorOf(incoming), url: path });
      const target = { host: '127.0.0.1', port: this.#serverPort, agent: false };
      const onward = request({ ...target, method, path, headers }, (answer) => {
        outgoing.writeHead(answer.statusCode ?? 502, answer.rawHeaders);
        pipeline(answer, gate(), outgoing, ignore);
      });
      onward.on('error', () => outgoing.destroy());
      outgoing.once('close', () => onward.destroy());
      incoming.pipe(onward);
    });
  }

  #relayUpgrade(incoming: IncomingMessage, socket: Duplex, head: Buffer): void {
    socket.on('error', ignore);
    this.#govern('signaling', incoming, socket, (gate) => {
      const onward = connect({ host: '127.0.0.1', port: this.#serverPort, noDelay: true });
      const headers = Object.entries(incoming.headers).map(([name, value]) => `${name}: ${value}`);
      onward.write([`GET ${incoming.url} HTTP/1.1`, ...headers, '', ''].join('\r\n'));
      onward.write(head);
      pipeline(socket, gate(), onward, ignore);
      pipeline(onward, gate(), socket, ignore);
    });
  }
}
