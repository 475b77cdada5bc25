import type { Bytes } from '../../content/bytes.ts';
import type { ChannelEvents } from './channel.ts';
import { MAX_FRAME_BYTES } from './segments.ts';
import type { Connection } from './peer-channel.ts';

/** One end of a channel in memory. Frames wait in it until the test calls `flush`. */
export class TestChannel implements Connection {
  maxFrameBytes = MAX_FRAME_BYTES;
  far: TestChannel | undefined;
  events: ChannelEvents | undefined;
  isClosed = false;
  readonly signals: unknown[] = [];
  readonly #frames: Bytes[] = [];

  static pair(): [TestChannel, TestChannel] {
    const [one, other] = [new TestChannel(), new TestChannel()];
    one.far = other;
    other.far = one;
    return [one, other];
  }

  get bufferedBytes(): number {
    return this.#frames.reduce((sum, frame) => sum + frame.length, 0);
  }

  listen(events: ChannelEvents): void {
    this.events = events;
  }

  signal(signal: unknown): void {
    this.signals.push(signal);
  }

  send(frame: Bytes): void {
    this.#frames.push(frame);
  }

  close(): void {
    this.isClosed = true;
  }

  flush(): void {
    for (const frame of this.#frames.splice(0)) this.far?.events?.frame(frame);
    this.events?.drain();
  }
}
