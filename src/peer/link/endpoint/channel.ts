import type { Bytes } from '../../../content/bytes.ts';
import { LOW_WATER_BYTES, type ChannelEvents } from '../channel.ts';
import { refusedConnection } from '../connection-limit.ts';
import { MAX_SEGMENT_BYTES } from '../segments.ts';
import type { Connection } from '../peer-channel.ts';
import { gather } from './gather.ts';
import {
  candidatesOf,
  describe,
  readEndpoint,
  withCredentials,
  type Credentials,
  type Endpoint,
} from './sdp.ts';

/**
 * A data channel that is negotiated by two endpoints, and sends nothing until one end calls. It does
 * without simple-peer, which destroys a connection that reports `failed`. Chromium reports that after
 * any call that is not answered, and can still connect later.
 */
export class EndpointChannel implements Connection {
  readonly maxSegmentBytes = MAX_SEGMENT_BYTES;
  readonly #peer: RTCPeerConnection;
  readonly #channel: RTCDataChannel;
  #events: ChannelEvents | undefined;
  #calls = 0;
  #onClose: () => void = () => undefined;
  readonly #closed = new Promise<void>((resolve) => (this.#onClose = resolve));

  constructor(configuration: RTCConfiguration) {
    try {
      this.#peer = new RTCPeerConnection(configuration);
    } catch (error) {
      throw (error as Error).name === 'UnknownError' ? refusedConnection(error) : error;
    }
    const channel = this.#peer.createDataChannel('', { negotiated: true, id: 0 });
    this.#channel = channel;
    channel.binaryType = 'arraybuffer';
    channel.bufferedAmountLowThreshold = LOW_WATER_BYTES;
    channel.onopen = () => this.#events?.open();
    channel.onbufferedamountlow = () => this.#events?.drain();
    channel.onclose = () => this.close();
    this.#peer.onconnectionstatechange = () =>
      this.#peer.connectionState === 'closed' && this.close();
    channel.onmessage = ({ data }) => {
      if (data instanceof ArrayBuffer) this.#events?.segment(new Uint8Array(data));
      else this.close();
    };
  }

  async offer(): Promise<Endpoint> {
    return readEndpoint(await this.#unlessClosed(gather(this.#peer)));
  }

  async answer(offerer: Endpoint): Promise<Endpoint> {
    await this.#unlessClosed(this.#peer.setRemoteDescription(describe('offer', offerer)));
    return this.offer();
  }

  complete(answerer: Endpoint): Promise<void> {
    return this.#unlessClosed(this.#peer.setRemoteDescription(describe('answer', answerer)));
  }

  /**
   * Becomes an end that an earlier connection negotiated, given its certificate. A browser that does
   * not let a page choose ICE credentials rejects with an `InvalidModificationError`.
   */
  async restore(own: Credentials, far: Endpoint, isOfferer: boolean): Promise<void> {
    const peer = this.#peer;
    if (!isOfferer) await peer.setRemoteDescription(describe('offer', far));
    const { type, sdp = '' } = await (isOfferer ? peer.createOffer() : peer.createAnswer());
    await peer.setLocalDescription({ type, sdp: withCredentials(sdp, own) });
    if (isOfferer) await this.complete(far);
  }

  /** Probes the far end's addresses. It may be done again, however long after. */
  call(far: Endpoint): void {
    for (const candidate of candidatesOf(far, this.#calls++)) {
      // One address that this browser will not use does not spoil the others.
      this.#peer.addIceCandidate(candidate).catch(() => undefined);
    }
  }

  /** For a far end whose answer follows from our offer. It learns our address from the call itself. */
  async dial(farEnd: (own: Endpoint) => Endpoint): Promise<void> {
    await this.#unlessClosed(this.#peer.setLocalDescription());
    const far = farEnd(readEndpoint(this.#peer.localDescription?.sdp ?? ''));
    await this.complete(far);
    this.call(far);
  }

  get bufferedBytes(): number {
    return this.#channel.bufferedAmount;
  }

  listen(events: ChannelEvents): void {
    this.#events = events;
    if (this.#channel.readyState === 'open') queueMicrotask(() => this.#events?.open());
  }

  /** The endpoints have said all that there is to say. */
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

  /** A closed connection never settles the operations that it had begun. */
  #unlessClosed<T>(operation: Promise<T>): Promise<T> {
    const cancelled = this.#closed.then(() =>
      Promise.reject(new DOMException('It was closed.', 'AbortError')),
    );
    return Promise.race([cancelled, operation]);
  }
}
