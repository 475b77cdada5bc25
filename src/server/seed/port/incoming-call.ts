import { createSocket } from 'node:dgram';
import { LOOPBACK, type NativeChannel } from './native-channel.ts';
import { isStun } from './stun.ts';

/** As in QUIC (RFC 9000 §8): bytes sent for each byte heard, until the caller's address is proved. */
const MAX_AMPLIFICATION = 3;
/** Packets that wait while the socket is bound, which takes one turn of the event loop. */
const MAX_EARLY = 4;
/** For the channel's last packets, which tell the caller at once that it has closed. */
export const LINGER_MS = 250;

/** Node's own asks the resolver even for a number, and so costs each packet a turn. */
export const noLookup = (
  host: string,
  _options: unknown,
  done: (error: null, host: string, family: number) => void,
): void => done(null, host, 4);

/** Carries one caller's packets between the seed's port and that caller's channel. */
export class IncomingCall {
  /** The caller has answered a check of ours, so it does live at the address that it gave. */
  isProved = false;
  readonly #socket = createSocket({ type: 'udp4', lookup: noLookup });
  #early: Buffer[] | undefined = [];
  #creditBytes = 0;

  /** `ended` runs a little after the channel has closed, and nothing may be passed in after it. */
  constructor(channel: NativeChannel, reply: (packet: Buffer) => void, ended: () => void) {
    const socket = this.#socket;
    channel.onClosed = () =>
      void setTimeout(() => {
        socket.close();
        ended();
      }, LINGER_MS);
    socket.on('error', () => channel.close());
    socket.on('message', (packet) => {
      // DTLS is spoken only once ICE has succeeded in both directions.
      this.isProved ||= !isStun(packet);
      if (!this.isProved && packet.length > this.#creditBytes) return;
      this.#creditBytes -= packet.length;
      reply(packet);
    });
    const port = channel.localPort;
    if (port === undefined) queueMicrotask(() => channel.close());
    else socket.bind(0, LOOPBACK, () => socket.connect(port, LOOPBACK, () => this.#flush()));
  }

  pass(packet: Buffer): void {
    this.#creditBytes += MAX_AMPLIFICATION * packet.length;
    if (!this.#early) this.#socket.send(packet);
    else if (this.#early.length < MAX_EARLY) this.#early.push(packet);
  }

  #flush(): void {
    for (const packet of this.#early ?? []) this.#socket.send(packet);
    this.#early = undefined;
  }
}
