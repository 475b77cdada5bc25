import type { ServerResponse } from 'node:http';

export interface DownloadLimits {
  /** Each holds a block or two in memory. */
  maxLarge: number;
  /** A client that takes no byte for this long gives its place to one that is waiting. */
  stepMs: number;
  /** After this many such steps it is dropped in any case. */
  maxSteps: number;
}

/** Keeps clients that have stopped reading, as a locked phone has, from using up the server. */
export class Downloads {
  readonly #limits: DownloadLimits;
  readonly #large = new Set<ServerResponse>();
  readonly #waiting = new Map<ServerResponse, () => void>();

  constructor(limits: DownloadLimits) {
    this.#limits = limits;
  }

  /** Ends the response if its client stalls. One that has nothing to send may be quiet for ever. */
  watch(response: ServerResponse): void {
    const { stepMs, maxSteps } = this.#limits;
    let [steps, lastMs] = [0, 0];
    // Node holds this back while the system is still taking bytes of a long write.
    response.setTimeout(stepMs, () => {
      if (!response.socket?.writableLength) return;
      steps = performance.now() - lastMs < 1.9 * stepMs ? steps + 1 : 1;
      lastMs = performance.now();
      const isInTheWay = this.#large.has(response) && this.#waiting.size > 0;
      if (isInTheWay || steps >= maxSteps) response.socket.destroy();
      else response.setTimeout(stepMs);
    });
  }

  /** Resolves when a large body may be read for this response, or its client has left. */
  turn(response: ServerResponse): Promise<void> {
    return new Promise((resolve) => {
      if (response.destroyed) return resolve();
      this.#waiting.set(response, resolve);
      response.once('close', () => {
        resolve();
        this.#waiting.delete(response);
        this.#large.delete(response);
        this.#admit();
      });
      this.#admit();
    });
  }

  /** The newest goes first, since it is the likeliest to have somebody waiting for it. */
  #admit(): void {
    const next = this.#large.size < this.#limits.maxLarge && [...this.#waiting].at(-1);
    if (!next) return;
    const [response, resolve] = next;
    this.#waiting.delete(response);
    this.#large.add(response);
    resolve();
  }
}

/** One for the process, as its memory is. */
export const downloads = new Downloads({ maxLarge: 256, stepMs: 5000, maxSteps: 12 });
