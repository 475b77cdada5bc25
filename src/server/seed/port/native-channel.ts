import { PeerConnection, type DataChannel, type RtcConfig } from 'node-datachannel';
import type { Bytes } from '../../../content/bytes.ts';
import type { SeedAddress } from '../../../peer/dial/address.ts';
import { seedEndpoint, type Call } from '../../../peer/dial/handshake.ts';
import { LOW_WATER_BYTES, type ChannelEvents } from '../../../peer/link/channel.ts';
import type { Connection } from '../../../peer/link/peer-channel.ts';
import { MAX_SEGMENT_BYTES } from '../../../peer/link/segments.ts';
import {
  candidatesOf,
  describe,
  readEndpoint,
  type Endpoint,
} from '../../../peer/link/endpoint/sdp.ts';
import type { Certificate } from '../identity.ts';

export const LOOPBACK = '127.0.0.1';

/** A dialled data channel in Node. simple-peer can neither choose a certificate nor ICE credentials. */
export class NativeChannel implements Connection {
  readonly maxSegmentBytes = MAX_SEGMENT_BYTES;
  /** Runs once, whoever is listening. */
  onClosed: (() => void) | undefined;
  readonly #peer: PeerConnection;
  readonly #channel: DataChannel;
  #events: ChannelEvents | undefined;
  #isClosed = false;

  /** The caller's end. */
  static dial(address: SeedAddress): NativeChannel {
    return new NativeChannel({}, (peer) => {
      peer.setLocalDescription('offer');
      const seed = seedEndpoint(address, endpointOf(peer).password);
      peer.setRemoteDescription(describe('answer', seed).sdp as string, 'answer');
      for (const { candidate } of candidatesOf(seed))
        peer.addRemoteCandidate(candidate as string, '0');
    });
  }

  /** The seed's end, which listens on a loopback port of its own. */
  static answer({ credential, caller }: Call, { certificate, key }: Certificate): NativeChannel {
    const config = {
      bindAddress: LOOPBACK,
      // These take the text as well as a file's name.
      certificatePemFile: certificate,
      keyPemFile: key,
      disableFingerprintVerification: true,
    };
    return new NativeChannel(config, (peer) => {
      peer.setRemoteDescription(describe('offer', caller).sdp as string, 'offer');
      peer.setLocalDescription('answer', { iceUfrag: credential, icePwd: credential });
    });
  }

  private constructor(config: Partial<RtcConfig>, negotiate: (peer: PeerConnection) => void) {
    const peer = new PeerConnection('', {
      iceServers: [],
      disableAutoNegotiation: true,
      ...config,
    });
    const channel = peer.createDataChannel('', { negotiated: true, id: 0 });
    this.#peer = peer;
    this.#channel = channel;
    channel.setBufferedAmountLowThreshold(LOW_WATER_BYTES);
    channel.onOpen(() => this.#events?.open());
    channel.onBufferedAmountLow(() => this.#events?.drain());
    channel.onClosed(() => this.close());
    peer.onStateChange((state) => /^(failed|closed)$/.test(state) && this.close());
    channel.onMessage((data) =>
      typeof data === 'string' ? this.close() : this.#events?.segment(new Uint8Array(data)),
    );
    try {
      negotiate(peer);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  get localPort(): number | undefined {
    return endpointOf(this.#peer).addresses[0]?.port;
  }

  get bufferedBytes(): number {
    return this.#isClosed ? 0 : this.#channel.bufferedAmount();
  }

  listen(events: ChannelEvents): void {
    this.#events = events;
    if (!this.#isClosed && this.#channel.isOpen()) queueMicrotask(() => this.#events?.open());
  }

  /** The address has said all that there is to say. */
  signal(): void {}

  send(segment: Bytes): void {
    try {
      this.#channel.sendMessageBinary(segment);
    } catch {
      // Later, so that no caller is re-entered in the middle of its own work.
      queueMicrotask(() => this.close());
    }
  }

  close(): void {
    if (this.#isClosed) return;
    const events = this.#events;
    this.#isClosed = true;
    this.#events = undefined;
    this.#channel.close();
    this.#peer.close();
    this.onClosed?.();
    events?.close();
  }
}

const endpointOf = (peer: PeerConnection): Endpoint =>
  readEndpoint(peer.localDescription()?.sdp ?? '');
