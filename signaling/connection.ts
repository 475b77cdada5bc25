import { createHash } from 'node:crypto';
import * as v from 'valibot';
import type { WebSocket } from 'ws';
import {
  SIGNALING_FORMAT,
  toServer,
  type FromServer,
  type ToServer,
} from '../src/peer/signaling/protocol.ts';
import { rateLimiter, type SignalingLimits } from './limits.ts';
import { nearnessOf } from './nearness.ts';
import type { SignalingObserver } from './observer.ts';
import type { Member, Refusal, Rooms } from './rooms.ts';

/** RFC 6455, §7.4.1. */
const POLICY_VIOLATION = 1008;

const EXPLANATIONS: Record<Refusal, string> = {
  'bad-message': 'That message is not in the protocol. Send JSON text, with one join first.',
  'unknown-format': `This server speaks format ${SIGNALING_FORMAT}. Reload the page to update.`,
  'unknown-site': 'This server signals for another site. Reload the page to get its key.',
  'id-taken': 'Another terminal has this id. Join with a new one.',
  replaced: 'This terminal has joined again on another connection.',
  'join-timeout': 'No join arrived in time. Connect again and send it first.',
  'rate-limit': 'Too many messages. Connect again and send fewer.',
};

/** Checked apart from the protocol, as a join in another format may have other fields. */
const foreignJoin = v.object({
  type: v.literal('join'),
  format: v.pipe(v.number(), v.notValue(SIGNALING_FORMAT)),
});

function decode(text: string): ToServer | Refusal {
  try {
    const json: unknown = JSON.parse(text);
    return v.is(foreignJoin, json) ? 'unknown-format' : v.parse(toServer, json);
  } catch {
    return 'bad-message';
  }
}

export interface Venue {
  observer: SignalingObserver;
  rooms: Rooms;
  limits: SignalingLimits;
  admits(site: string): boolean;
  /** What a terminal is told of the origin on joining. */
  hints(site: string): Iterable<FromServer>;
}

/** Speaks the protocol on one socket until it closes. */
export function converse(socket: WebSocket, venue: Venue, address: string | undefined): void {
  const { rooms, limits, observer } = venue;
  const withinRate = rateLimiter(limits);
  const joinDeadline = setTimeout(dismiss, limits.joinDeadlineMs, 'join-timeout');
  const heartbeat = setInterval(ping, limits.pingIntervalMs);
  let member: Member | undefined;
  let answered = true;

  function send(message: FromServer): void {
    if (socket.readyState !== socket.OPEN) return;
    // Others choose how many signals come, so a flood must not cost a slow phone its connection.
    if (message.type === 'signal' && socket.bufferedAmount > limits.maxBufferedBytes / 2) return;
    if (socket.bufferedAmount > limits.maxBufferedBytes) socket.terminate();
    else socket.send(JSON.stringify(message));
  }

  function dismiss(code: Refusal): void {
    send({ type: 'error', code, message: EXPLANATIONS[code] });
    socket.close(POLICY_VIOLATION, code);
    observer.refused?.(code);
    if (member) rooms.leave(member);
  }

  function ping(): void {
    if (!answered) return socket.terminate();
    answered = false;
    socket.ping();
  }

  function join({ site, id, secret, zone, isSeed }: Extract<ToServer, { type: 'join' }>): void {
    if (!venue.admits(site)) return dismiss('unknown-site');
    clearTimeout(joinDeadline);
    const digest = createHash('sha256').update(secret).digest().toString('base64url', 0, 16);
    member = { site, id, secret: digest, isSeed, ...nearnessOf(address, zone), send, dismiss };
    rooms.enter(member);
    observer.joined?.();
    for (const hint of venue.hints(site)) send(hint);
  }

  socket.on('message', (data, isBinary) => {
    if (socket.readyState !== socket.OPEN) return;
    if (!withinRate()) return dismiss('rate-limit');
    const message = isBinary ? 'bad-message' : decode(data.toString());
    if (typeof message === 'string') dismiss(message);
    else if (message.type === 'join' && !member) join(message);
    else if (message.type === 'find' && member) rooms.introduce(member);
    else if (message.type === 'counts' && member) {
      observer.counted?.(message.bytes);
      if (message.pulse) observer.pulsed?.(member.site, member.id, message.pulse);
    } else if (message.type === 'signal' && member) {
      rooms.relay(member, message.to, message.data);
      observer.relayed?.();
    } else dismiss('bad-message');
  });
  // ws answers each ping with a pong, which would otherwise queue without limit.
  socket.on('ping', () => {
    if (!withinRate() || socket.bufferedAmount > limits.maxBufferedBytes) socket.terminate();
  });
  socket.on('pong', () => (answered = true));
  // ws closes the socket itself after a bad or oversized frame, but throws with no listener.
  socket.on('error', () => undefined);
  socket.on('close', () => {
    clearTimeout(joinDeadline);
    clearInterval(heartbeat);
    if (!member) return;
    rooms.leave(member);
    observer.left?.(member.site, member.id);
  });
}
