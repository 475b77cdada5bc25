import Peer from 'simple-peer/lite.js';
import type { Bytes } from '../../content/bytes.ts';
import { LOW_WATER_BYTES, type Channel, type ChannelEvents } from './channel.ts';
import { refusedConnection } from './connection-limit.ts';
import { MAX_SEGMENT_BYTES } from './segments.ts';
import type { SiteConfig } from '../../content/site-config.ts';

export interface ConnectionOptions {
  initiator: boolean;
  iceServers: SiteConfig['iceServers'];
  /** Carries an offer, an answer or a candidate to the other end's `signal`. */
  onSignal(signal: unknown): void;
}

/** A channel that is still to be negotiated. */
export interface Connection extends Channel {
  signal(signal: unknown): void;
}

export const connectByWebRtc = (options: ConnectionOptions): Connection => new PeerChannel(options);

/** A WebRTC data channel, by way of simple-peer. */
export class PeerChannel implements Connection {
  readonly #peer: Peer;
  #events: ChannelEvents | undefined;

  constructor({ initiator, iceServers, onSignal }: ConnectionOptions) {
    // Without `iceServers`, simple-peer would ask public STUN servers.
    const channelConfig = { negotiated: true, id: 0 };
    this.#peer = new Peer({ initiator, config: { iceServers }, channelConfig });
    this.#peer.on('signal', onSignal);
    this.#peer.on('data', (segment) => this.#events?.segment(segment));
    for (const event of ['error', 'disconnect', 'close'] as const) {
      this.#peer.on(event, () => this.close());
    }
    const channel = this.#peer._channel;
    if (!channel) throw refusedConnection();
    // simple-peer's `connect` waits for statistics, and its stream pauses at a fixed 64 KiB.
    channel.bufferedAmountLowThreshold = LOW_WATER_BYTES;
    channel.addEventListener('open', () => this.#events?.open());
    channel.addEventListener('bufferedamountlow', () => this.#events?.drain());
  }

  get bufferedBytes(): number {
    return this.#peer._channel?.bufferedAmount ?? 0;
  }

  get isPathUp(): boolean {
    return ['connected', 'completed'].includes(this.#peer._pc?.iceConnectionState ?? '');
  }

  get maxSegmentBytes(): number {
    // The far end chooses this, and must not be able to make segments uselessly small.
    const limit = this.#peer._pc?.sctp?.maxMessageSize || MAX_SEGMENT_BYTES;
    return Math.min(Math.max(limit, 1024), MAX_SEGMENT_BYTES);
  }

  listen(events: ChannelEvents): void {
    this.#events = events;
    if (this.#peer._channel?.readyState === 'open') queueMicrotask(() => this.#events?.open());
  }

  signal(signal: unknown): void {
    this.#attempt(() => this.#peer.signal(signal));
  }

  send(segment: Bytes): void {
    this.#attempt(() => this.#peer.send(segment));
  }

  close(): void {
    const events = this.#events;
    this.#events = undefined;
    this.#peer.destroy();
    events?.close();
  }

  /** Closes later, so that no caller is re-entered in the middle of its own work. */
  #attempt(action: () => void): void {
    try {
      action();
    } catch {
      queueMicrotask(() => this.close());
    }
  }
}
