import type { Bytes } from '../../content/bytes.ts';
import type { ChannelEvents } from './channel.ts';
import { MAX_SEGMENT_BYTES } from './segments.ts';
import type { Connection } from './peer-channel.ts';

/** One end of a channel in memory. Segments wait in it until the test calls `flush`. */
export class TestChannel implements Connection {
  maxSegmentBytes = MAX_SEGMENT_BYTES;
  far: TestChannel | undefined;
  events: ChannelEvents | undefined;
  isClosed = false;
  readonly signals: unknown[] = [];
  readonly #segments: Bytes[] = [];

  static pair(): [TestChannel, TestChannel] {
    const [one, other] = [new TestChannel(), new TestChannel()];
    one.far = other;
    other.far = one;
    return [one, other];
  }

  get bufferedBytes(): number {
    return this.#segments.reduce((sum, segment) => sum + segment.length, 0);
  }

  listen(events: ChannelEvents): void {
    this.events = events;
  }

  signal(signal: unknown): void {
    this.signals.push(signal);
  }

  send(segment: Bytes): void {
    this.#segments.push(segment);
  }

  close(): void {
    this.isClosed = true;
  }

  flush(): void {
    for (const segment of this.#segments.splice(0)) this.far?.events?.segment(segment);
    this.events?.drain();
  }
}
