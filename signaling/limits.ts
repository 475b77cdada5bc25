import { MAX_SIGNAL_CHARS } from '../src/peer/signaling/protocol.ts';

/** None is per address: a whole venue shares one. */
export interface SignalingLimits {
  /** Of this instance. The rest are per socket. */
  maxConnections: number;
  maxPayloadBytes: number;
  joinDeadlineMs: number;
  /** Messages that may arrive at once. ICE trickles in bursts, to several peers together. */
  burst: number;
  messagesPerSecond: number;
  /** A socket that has not answered one ping by the next is dropped. Shorter costs battery. */
  pingIntervalMs: number;
  /** A socket with more than this waiting for it is dropped. Past half, signals to it are. */
  maxBufferedBytes: number;
}

export const DEFAULT_LIMITS: SignalingLimits = {
  maxConnections: 50_000,
  // Room for the envelope, and for JSON's escapes in the longest signal.
  maxPayloadBytes: 4 * MAX_SIGNAL_CHARS,
  joinDeadlineMs: 10_000,
  burst: 1000,
  messagesPerSecond: 100,
  pingIntervalMs: 20_000,
  maxBufferedBytes: 1024 * 1024,
};

/** A token bucket. The function that it returns spends one token, or says that none is left. */
export function rateLimiter({ burst, messagesPerSecond }: SignalingLimits): () => boolean {
  let tokens = burst;
  let filledAtMs = performance.now();
  return () => {
    const nowMs = performance.now();
    tokens = Math.min(burst, tokens + ((nowMs - filledAtMs) / 1000) * messagesPerSecond);
    filledAtMs = nowMs;
    if (tokens < 1) return false;
    tokens -= 1;
    return true;
  };
}
