import type { Bytes } from '../../content/bytes.ts';

export interface ChannelEvents {
  open(): void;
  segment(segment: Uint8Array): void;
  /** `bufferedBytes` has fallen to `LOW_WATER_BYTES`. */
  drain(): void;
  close(): void;
}

/** Receipts pace the payloads. They also pause above the high mark, since receipts may be lies. */
export const HIGH_WATER_BYTES = 1024 * 1024;
export const LOW_WATER_BYTES = 512 * 1024;

/** A reliable, ordered pipe for segments: in practice, a WebRTC data channel. */
export interface Channel {
  readonly bufferedBytes: number;
  readonly maxSegmentBytes: number;
  /** Whether the far end's network still answers, which says nothing of its page. */
  readonly isPathUp?: boolean;
  /** Replaces the earlier listener. If the channel is open already, `open` fires again. */
  listen(events: ChannelEvents): void;
  /** Never throws. A channel that cannot send closes. */
  send(segment: Bytes): void;
  close(): void;
}
