import * as v from 'valibot';
import { randomToken } from '../../content/bytes.ts';
import type { Identity } from '../link/link.ts';
import { fromServer, SIGNALING_FORMAT, type FromServer, type ToServer } from './protocol.ts';
import { MAX_ZONE_CHARS } from './zone.ts';

/** A server that leaves a `join` or a `find` unanswered for this long counts as gone. */
const ANSWER_MS = 6000;
/** Waits double up to the longest, and are jittered so that a crowd does not return at once. */
const FIRST_RETRY_MS = 500;
const LONGEST_RETRY_MS = 8000;
/** How often, on average, a terminal on a later server looks whether the first is back. */
const RETURN_MS = 60_000;

export interface SignalingOptions {
  /** A part of the venue, as named on a poster's link. Terminals of one zone are likely near. */
  zone?: string | undefined;
  isSeed?: boolean;
  /** Node 20 has no WebSocket of its own. */
  openSocket?(url: string): WebSocket;
}

export interface SignalingEvents {
  message(message: FromServer): void;
  /** `isConnected` has changed. */
  change(): void;
}

function decode(text: unknown): FromServer | undefined {
  try {
    return v.parse(fromServer, JSON.parse(text as string));
  } catch {
    return undefined;
  }
}

/**
 * Stays joined to one of a site's signalling servers, trying each in turn. Servers may know nothing of
 * each other, so it goes back to the first when it can, which brings the crowd together again.
 */
export class SignalingClient {
  isConnected = false;
  #socket: WebSocket | undefined;
  #failures = 0;
  #turn = 0;
  /** The deadline for an answer or, with no socket, the next try. */
  #timer: ReturnType<typeof setTimeout> | undefined;
  #returnTimer: ReturnType<typeof setTimeout> | undefined;
  readonly #open: (url: string) => WebSocket;
  readonly #join: ToServer;
  #urls: readonly string[];
  readonly #events: SignalingEvents;

  constructor(
    urls: readonly string[],
    { site, id, zone, isSeed, openSocket }: Identity & SignalingOptions,
    events: SignalingEvents,
  ) {
    this.#urls = urls;
    this.#events = events;
    this.#open = openSocket ?? ((url) => new WebSocket(url));
    this.#join = { type: 'join', format: SIGNALING_FORMAT, site, id, secret: randomToken(16) };
    // Anyone can write a link, and too long a zone must not cost its visitor the server.
    if (zone) this.#join.zone = zone.slice(0, MAX_ZONE_CHARS);
    if (isSeed) this.#join.isSeed = true;
  }

  /** Tries now, unless it is connected or trying already. */
  connect(): void {
    const url = this.#urls[this.#turn % this.#urls.length];
    if (this.#socket || url === undefined) return;
    this.#stopTimer();
    try {
      this.#socket = this.#open(url);
    } catch {
      // The page's security policy forbids this URL.
      return this.#retry();
    }
    this.#socket.onopen = () => this.#socket?.send(JSON.stringify(this.#join));
    this.#socket.onmessage = ({ data }) => this.#onMessage(decode(data));
    this.#socket.onclose = () => this.#retry();
    this.#expectAnswer();
  }

  /** Leaves its server if they differ from the last. */
  setUrls(urls: readonly string[]): void {
    if (urls.join() === this.#urls.join()) return;
    this.#urls = urls;
    this.#turn = this.#failures = 0;
    this.close();
  }

  /** Dropped while there is no server. */
  send(message: ToServer): void {
    if (!this.isConnected) return;
    this.#socket?.send(JSON.stringify(message));
    if (message.type === 'find') this.#expectAnswer();
  }

  close(): void {
    this.#stopTimer();
    clearTimeout(this.#returnTimer);
    const socket = this.#socket;
    this.#socket = undefined;
    if (socket) socket.onopen = socket.onmessage = socket.onclose = null;
    socket?.close();
    this.#setConnected(false);
  }

  #onMessage(message: FromServer | undefined): void {
    if (message?.type === 'peers') {
      this.#stopTimer();
      this.#failures = 0;
      if (!this.isConnected && this.#turn % this.#urls.length > 0) this.#returnLater();
      this.#setConnected(true);
    }
    if (message) this.#events.message(message);
  }

  #retry(): void {
    this.close();
    this.#turn++;
    const rounds = Math.floor(this.#failures++ / this.#urls.length);
    const waitMs = Math.min(LONGEST_RETRY_MS, FIRST_RETRY_MS * 2 ** rounds);
    this.#timer = setTimeout(() => this.connect(), waitMs * (0.5 + Math.random() / 2));
  }

  #returnLater(): void {
    const look = (): void => {
      this.#returnLater();
      const present = this.#socket;
      try {
        const trial = this.#open(this.#urls[0] as string);
        setTimeout(() => trial.close(), ANSWER_MS);
        trial.onopen = () => {
          trial.close();
          if (this.#socket !== present) return;
          this.close();
          this.#turn = 0;
          this.connect();
        };
      } catch {
        // The page's security policy forbids this URL.
      }
    };
    this.#returnTimer = setTimeout(look, RETURN_MS * (0.5 + Math.random()));
  }

  #expectAnswer(): void {
    this.#timer ??= setTimeout(() => this.#retry(), ANSWER_MS);
  }

  #stopTimer(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }

  #setConnected(isConnected: boolean): void {
    if (this.isConnected === isConnected) return;
    this.isConnected = isConnected;
    this.#events.change();
  }
}
