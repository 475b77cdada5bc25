import { createSocket, type RemoteInfo, type Socket } from 'node:dgram';
import { once } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import { BoundedMap } from '../../../core/limits/bounded-map.ts';
import { TokenBucket } from '../../../core/limits/token-bucket.ts';
import type { TerminalId } from '../../../core/terminal/packet.ts';
import { readCall, type Call } from '../../../peer/dial/handshake.ts';
import { introduce } from '../../../peer/link/introduce.ts';
import type { Connection } from '../../../peer/link/peer-channel.ts';
import type { Certificate } from '../identity.ts';
import { IncomingCall, LINGER_MS, noLookup } from './incoming-call.ts';
import { NativeChannel } from './native-channel.ts';
import { bindingResponse, isBindingSuccess, readBindingRequest, signed } from './stun.ts';

/** Calls whose caller has not named itself. One over the limit is ignored, and its caller repeats it. */
export const HALF_OPEN = { most: 256, fromOneHost: 32, unprovedMs: 3000, longestMs: 10_000 };
/** Each call costs some milliseconds, which the links that are open must be able to spare. */
const CALLS = { burst: 256, perSecond: 200 };
/** A phone asks once for each connection that it makes, and may make many on waking. */
export const STUN_ANSWERS = {
  toOneHost: { burst: 200, perSecond: 20 },
  inAll: { burst: 10_000, perSecond: 2000 },
};
const MAX_STUN_HOSTS = 8192;
/** For a crowd that dials at once. The system may grant less. */
const BUFFER_BYTES = 4 * 2 ** 20;

/** The peer that takes the calls. */
export interface Callee {
  id: TerminalId;
  isFull(): boolean;
  /** False if it refuses. The id is the caller's own word. */
  take(connection: Connection, id: TerminalId): boolean;
}

/**
 * The one UDP port on which a seed is dialled, and answers STUN. node-datachannel can share a port
 * among connections too, but it drops plain STUN requests, and cannot limit what it sends to a forged address.
 */
export class SeedPort {
  /** With none, calls are ignored. */
  callee: Callee | undefined;
  readonly port: number;
  readonly #socket: Socket;
  readonly #certificate: Certificate;
  /** By the caller's host and port. */
  readonly #calls = new Map<string, IncomingCall>();
  /** Each with its caller's host. */
  readonly #halfOpen = new Map<NativeChannel, string>();
  readonly #callBucket = new TokenBucket(CALLS.burst, CALLS.perSecond);
  readonly #stunBucket = new TokenBucket(STUN_ANSWERS.inAll.burst, STUN_ANSWERS.inAll.perSecond);
  readonly #stunBuckets = new BoundedMap<string, TokenBucket>(MAX_STUN_HOSTS);
  #closed: Promise<void> | undefined;
  #isListening = true;

  /** Rejects with the system's error. */
  static async open(certificate: Certificate, port: number, host?: string): Promise<SeedPort> {
    const socket = createSocket({ type: 'udp4', lookup: noLookup });
    const listening = once(socket, 'listening');
    socket.bind(port, host ?? '0.0.0.0');
    await listening.catch((error: unknown) => {
      socket.close();
      throw error;
    });
    return new SeedPort(socket, certificate);
  }

  private constructor(socket: Socket, certificate: Certificate) {
    this.#socket = socket;
    this.#certificate = certificate;
    this.port = socket.address().port;
    // One caller's unreachable address is no fault of the port's.
    socket.on('error', () => undefined);
    socket.on('message', (packet, from) => this.#onPacket(packet, from));
    try {
      socket.setRecvBufferSize(BUFFER_BYTES);
      socket.setSendBufferSize(BUFFER_BYTES);
    } catch {
      // Some systems refuse a size over their limit, where Linux cuts it down.
    }
  }

  get halfOpen(): number {
    return this.#halfOpen.size;
  }

  /** The callee closes the channels that it has taken, and does so first. */
  close(): Promise<void> {
    this.callee = undefined;
    for (const channel of this.#halfOpen.keys()) channel.close();
    return (this.#closed ??= delay(this.#calls.size > 0 ? LINGER_MS : 0).then(() => {
      this.#isListening = false;
      return new Promise((resolve) => this.#socket.close(resolve));
    }));
  }

  #onPacket(packet: Buffer, from: RemoteInfo): void {
    // Only a forged packet comes from there, and Node throws on a reply to it.
    if (from.port === 0) return;
    const request = readBindingRequest(packet);
    if (request && request.username === undefined) return this.#answerStun(packet, from);
    const key = `${from.address}:${from.port}`;
    const call = request?.username && !this.#calls.has(key) && readCall(request.username);
    if (call) this.#answer(call, key, from);
    this.#calls.get(key)?.pass(packet);
  }

  #answerStun(request: Buffer, from: RemoteInfo): void {
    const { burst, perSecond } = STUN_ANSWERS.toOneHost;
    const bucket = this.#stunBuckets.get(from.address) ?? new TokenBucket(burst, perSecond);
    this.#stunBuckets.set(from.address, bucket);
    const now = performance.now();
    if (bucket.spend(now) && this.#stunBucket.spend(now))
      this.#send(bindingResponse(request, from.address, from.port), from);
  }

  #mayAnswer(host: string): boolean {
    const hosts = [...this.#halfOpen.values()];
    return (
      hosts.length < HALF_OPEN.most &&
      hosts.filter((each) => each === host).length < HALF_OPEN.fromOneHost &&
      this.#callBucket.spend(performance.now())
    );
  }

  #answer(call: Call, key: string, from: RemoteInfo): void {
    const { callee } = this;
    if (!callee || callee.isFull() || !this.#mayAnswer(from.address)) return;
    let channel: NativeChannel;
    try {
      channel = NativeChannel.answer(call, this.#certificate);
    } catch {
      // The process has no file descriptor left, and the caller will try again.
      return;
    }
    // The channel takes its caller to be on loopback, and Firefox rejects an answer that says so.
    const corrected = (answer: Buffer): Buffer =>
      signed(bindingResponse(answer, from.address, from.port), call.credential);
    const reply = (packet: Buffer): void =>
      this.#send(isBindingSuccess(packet) ? corrected(packet) : packet, from);
    const incoming = new IncomingCall(channel, reply, () => this.#calls.delete(key));
    const timers = [
      setTimeout(() => incoming.isProved || channel.close(), HALF_OPEN.unprovedMs),
      setTimeout(() => channel.close(), HALF_OPEN.longestMs),
    ];
    const settle = (): void => {
      timers.forEach(clearTimeout);
      this.#halfOpen.delete(channel);
    };
    this.#calls.set(key, incoming);
    this.#halfOpen.set(channel, from.address);
    introduce(channel, callee.id, {
      closed: settle,
      named: (id) => {
        settle();
        if (this.callee !== callee || !callee.take(channel, id)) channel.close();
      },
    });
  }

  #send(packet: Buffer, to: RemoteInfo): void {
    if (this.#isListening) this.#socket.send(packet, to.port, to.address);
  }
}
