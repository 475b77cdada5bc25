/** Enough to start a collection in V8. It is hardly touched, so the system commits next to none. */
const PRESSURE_BYTES = 256 * 2 ** 20;
const PRESSURE_EVERY_MS = 500;

let pressedAt = -Infinity;

/**
 * Chromium allows a page 500 connections, and counts closed ones until they are collected as garbage.
 * A phone that wakes often can get there first, so a refusal prompts a collection for the next try.
 */
export function refusedConnection(cause?: unknown): Error {
  if (performance.now() - pressedAt >= PRESSURE_EVERY_MS) {
    pressedAt = performance.now();
    try {
      // Written to, so that no minifier drops it.
      for (let part = 0; part < 4; part++) new Uint8Array(PRESSURE_BYTES / 4).fill(1, 0, 1);
    } catch {
      // V8 collects before it refuses memory.
    }
  }
  return new ConnectionRefused('The browser refused another connection.', { cause });
}

export class ConnectionRefused extends Error {}
