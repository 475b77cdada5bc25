import type { Packet } from '../../../core/terminal/packet.ts';
import { SegmentReader } from '../../../peer/link/segments.ts';
import { parseCacheStatus } from '../../../testing/answer.ts';
import { talkOfKey } from '../paths.ts';
import type { Hop, Report } from '../protocol.ts';

type Send = (report: Report) => void;

interface Heard {
  type?: string;
  id?: string;
  packet?: Packet<{ kind: string; fetched?: boolean; query?: Packet['message']['query'] }>;
  body?: { bulletins?: unknown[] };
}

/** Only what concerns a talk or an announcement is worth a picture, and only what asks or delivers. */
function hopOf({ type, packet, body }: Heard): Pick<Hop, 'kind' | 'key'> | undefined {
  if (type === 'bulletins')
    return body?.bulletins?.length ? { kind: 'bulletin', key: '' } : undefined;
  const key = packet?.copy?.key ?? packet?.message.query?.key ?? '';
  if (!packet || talkOfKey(key) === undefined) return undefined;
  if (!packet.copy) return { kind: 'request', key };
  return { kind: packet.message.fetched && packet.path.length === 1 ? 'fetched' : 'reply', key };
}

/** Listens beneath the product, so the picture shows what really came over each data channel. */
export function tapChannels(send: Send): void {
  const tap = (channel: RTCDataChannel): RTCDataChannel => {
    const reader = new SegmentReader();
    let from = '';
    channel.addEventListener('message', ({ data }: MessageEvent<ArrayBuffer>) => {
      const frame = reader.read(new Uint8Array(data));
      if (frame.type !== 'message') return;
      const heard = (frame.message ?? {}) as Heard;
      if (heard.type === 'hello') from = String(heard.id);
      const hop = hopOf(heard);
      if (hop) send({ type: 'heard', from, ...hop });
    });
    return channel;
  };
  window.RTCPeerConnection = class extends RTCPeerConnection {
    constructor(configuration?: RTCConfiguration) {
      super(configuration);
      this.addEventListener('datachannel', ({ channel }) => tap(channel));
    }

    override createDataChannel(label: string, options?: RTCDataChannelInit): RTCDataChannel {
      return tap(super.createDataChannel(label, options));
    }
  };
}

/** Reports where each talk came from, by the header that the worker gave it. */
export function tapFetches(send: Send): void {
  const { fetch } = window;
  window.fetch = async (input, init) => {
    const key = new URL(input instanceof Request ? input.url : input, location.href).pathname;
    // A terminal's own fetch, for a neighbour, has options. The guide's has none.
    if (init || talkOfKey(key) === undefined) return fetch(input, init);
    const startedAt = performance.now();
    const response = await fetch(input);
    const { detail = 'origin', hops = 0 } = parseCacheStatus(
      response.headers.get('cache-status') ?? '',
    );
    const ms = performance.now() - startedAt;
    send({ type: 'answer', answer: { key, detail: response.ok ? detail : 'failed', hops, ms } });
    return response;
  };
}
