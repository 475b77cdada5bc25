import type { IncomingMessage } from 'node:http';
import { MAX_BODY_BYTES } from './body.ts';

/** Bodies that are being read whole, so that all of them together stay within a budget. */
export class Gatherer {
  #freeBytes: number;

  constructor(budgetBytes: number) {
    this.#freeBytes = budgetBytes;
  }

  /**
   * Resolves to the whole body, or to undefined if it is too large: the rest is then left paused.
   * `onLate` is called once, with what has come so far, if the body is slow or too large. Rejects if
   * the body breaks off.
   */
  gather(
    answer: IncomingMessage,
    patienceMs: number,
    onLate: (early: Buffer) => void,
  ): Promise<Buffer | undefined> {
    const chunks: Buffer[] = [];
    let size = 0;
    let isLate = false;
    const late = (): void => {
      if (!isLate) onLate(Buffer.concat(chunks));
      isLate = true;
    };
    const timer = setTimeout(late, patienceMs);
    return new Promise<Buffer | undefined>((resolve, reject) => {
      const take = (chunk: Buffer): void => {
        chunks.push(chunk);
        size += chunk.length;
        this.#freeBytes -= chunk.length;
        if (size <= MAX_BODY_BYTES && this.#freeBytes >= 0) return;
        answer.off('data', take).off('end', finish).pause();
        late();
        resolve(undefined);
      };
      const finish = (): void => resolve(Buffer.concat(chunks));
      answer.on('data', take).once('end', finish).on('error', reject);
    }).finally(() => {
      clearTimeout(timer);
      this.#freeBytes += size;
      chunks.length = 0;
    });
  }
}
