import type { Bytes } from '../../content/bytes.ts';
import { LOW_WATER_BYTES, type ChannelEvents } from '../link/channel.ts';
import { MAX_SEGMENT_BYTES } from '../link/segments.ts';
import type { Connection } from '../link/peer-channel.ts';
import { PairingError } from './errors.ts';
import { gather } from './gather.ts';
import { candidatesOf, describe, readEndpoint, type Endpoint } from './sdp.ts';

/**
 * A data channel that is negotiated by two codes. It does without simple-peer, which destroys a
 * connection that reports `failed`: after a slow scan Chromium may, just before it connects.
 */
export class PairedChannel implements Connection {
  readonly maxSegmentBytes = MAX_SEGMENT_BYTES;
  readonly #peer: RTCPeerConnection;
  readonly #channel: RTCDataChannel;
  #events: ChannelEvents | undefined;
  #onClose: () => void = () => undefined;
  readonly #closed = new Promise<void>((resolve) => (this.#onClose = resolve));

  constructor(iceServers: RTCIceServer[]) {
    this.#peer = new RTCPeerConnection({ iceServers });
    const channel = this.#peer.createDataChannel('', { negotiated: true, id: 0 });
    this.#channel = channel;
    channel.binaryType = 'arraybuffer';
    channel.bufferedAmountLowThreshold = LOW_WATER_BYTES;
    channel.onopen = () => this.#events?.open();
    channel.onbufferedamountlow = () => this.#events?.drain();
    channel.onclose = () => this.close();
    channel.onmessage = ({ data }) => {
      if (data instanceof ArrayBuffer) this.#events?.segment(new Uint8Array(data));
      else this.close();
    };
  }

  async offer(): Promise<Endpoint> {
    return readEndpoint(await this.#unlessClosed(gather(this.#peer)));
  }

  async answer(inviter: Endpoint): Promise<Endpoint> {
    await this.#unlessClosed(this.#peer.setRemoteDescription(describe('offer', inviter)));
    const own = await this.offer();
    // At once, although the reply is not scanned yet: with nobody to call, Firefox gives up in 5 s.
    this.#call(inviter);
    return own;
  }

  async complete(joiner: Endpoint): Promise<void> {
    await this.#unlessClosed(this.#peer.setRemoteDescription(describe('answer', joiner)));
    this.#call(joiner);
  }

  get bufferedBytes(): number {
    return this.#channel.bufferedAmount;
  }

  listen(events: ChannelEvents): void {
    this.#events = events;
    if (this.#channel.readyState === 'open') queueMicrotask(() => this.#events?.open());
  }

  /** The codes have said all that there is to say. */
  signal(): void {}

  send(segment: Bytes): void {
    try {
      this.#channel.send(segment);
    } catch {
      // Later, so that no caller is re-entered in the middle of its own work.
      queueMicrotask(() => this.close());
    }
  }

  close(): void {
    const events = this.#events;
    this.#events = undefined;
    this.#peer.close();
    this.#onClose();
    events?.close();
  }

  #call(far: Endpoint): void {
    for (const candidate of candidatesOf(far)) {
      // One address that this browser will not use does not spoil the others.
      this.#peer.addIceCandidate(candidate).catch(() => undefined);
    }
  }

  /** A closed connection never settles the operations that it had begun. */
  #unlessClosed<T>(operation: Promise<T>): Promise<T> {
    const cancelled = this.#closed.then(() => Promise.reject(new PairingError('cancelled')));
    return Promise.race([cancelled, operation]);
  }
}
