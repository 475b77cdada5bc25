import { createClient } from '@redis/client';

/** Waits double up to the longest, and are jittered so that instances do not return at once. */
const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 2000;
/** A connection that carries nothing for this long is dead, since every instance speaks each second. */
const SILENCE_MS = 10_000;

/** Messages between instances. Those of one sender arrive in order, or not at all. */
export interface Bus {
  readonly isUp: boolean;
  /** Dropped while the bus is down. */
  publish(channel: string, text: string): void;
  close(): void;
}

export interface BusEvents {
  message(text: string): void;
  /** It has come up, or gone down for this reason. */
  change(failure: Error | undefined): void;
}

const reconnectStrategy = (tries: number): number =>
  Math.min(LONGEST_RETRY_MS, FIRST_RETRY_MS * 2 ** tries) * (0.5 + Math.random() / 2);

/** Resolves after the first try, whatever came of it, and goes on trying for as long as it is open. */
export async function openRedisBus(
  url: string,
  channels: string[],
  events: BusEvents,
): Promise<Bus> {
  const socket = { reconnectStrategy, socketTimeout: SILENCE_MS };
  const sender = createClient({ url, socket, disableOfflineQueue: true });
  const listener = createClient({ url, socket });
  let isSubscribed = false;
  let wasUp: boolean | undefined;
  const isUp = (): boolean => isSubscribed && sender.isReady && listener.isReady;

  await new Promise<void>((tried) => {
    const note = (failure?: Error): void => {
      if (!failure && !isUp()) return;
      if (wasUp !== !failure) events.change(failure);
      wasUp = !failure;
      tried();
    };
    for (const client of [sender, listener]) {
      client.on('error', note).on('ready', () => note());
      client.connect().catch(() => undefined);
    }
    // Once this has worked, the client subscribes again by itself after each loss.
    listener.on('ready', () => {
      if (isSubscribed) return;
      listener.subscribe(channels, events.message).then(() => {
        isSubscribed = true;
        note();
      }, note);
    });
  });
  return {
    get isUp() {
      return isUp();
    },
    publish: (channel, text) => void sender.publish(channel, text).catch(() => undefined),
    close() {
      if (listener.isOpen) listener.destroy();
      // The last words are sent first.
      if (sender.isReady) sender.close().catch(() => undefined);
      else if (sender.isOpen) sender.destroy();
    },
  };
}
