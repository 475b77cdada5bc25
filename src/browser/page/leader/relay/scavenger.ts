import type { DocumentRecord } from '../../../../content/record.ts';
import { ScavengerPace } from '../../../../core/fetch/scavenger-pace.ts';
import { isCompressible } from '../../../../peer/link/compression.ts';
import type { Origin } from '../../../../peer/origin/origin.ts';

/** More would wait so long that a neighbour might have them by then. */
const MAX_JOBS = 16;
/** After the visitor or a neighbour has had something from the origin. */
const COURTESY_MS = 3000;
/** No host compresses a range, and text of this size is about a slice once compressed. */
const WHOLE_TEXT_BYTES = 64 * 1024;

export type Ask = (range?: string) => ReturnType<Origin['open']>;

export interface Job {
  record: DocumentRecord;
  download: AbortController;
  isUrgent: boolean;
  isHurried?: true;
}

/** Downloads what nobody has asked for with what is left of the uplink: one document, a slice at a time. */
export class Scavenger {
  readonly #pace = new ScavengerPace();
  /** The first has its turn. */
  readonly #jobs: Job[] = [];
  #restUntil = -Infinity;
  #wakers: (() => void)[] = [];

  mayTake(path: string): boolean {
    return this.#jobs.length < MAX_JOBS && !this.#jobs.some(({ record }) => record.path === path);
  }

  /** A person is using the uplink, for this document, which then need not be scavenged. */
  giveWay(path: string): void {
    this.#restUntil = Math.max(this.#restUntil, performance.now() + COURTESY_MS);
    for (const { record, download } of this.#jobs) if (record.path === path) download.abort();
  }

  hurry(path: string): void {
    for (const job of this.#jobs) if (job.record.path === path) job.isHurried = true;
    this.#wake();
  }

  /** The document's bytes, unverified. */
  async *chunks(job: Job, ask: Ask): AsyncGenerator<Uint8Array> {
    const { size, headers } = job.record;
    const isWhole = size <= WHOLE_TEXT_BYTES && isCompressible(headers['content-type'] ?? '');
    const place = job.isUrgent ? this.#jobs.findIndex(({ isUrgent }) => !isUrgent) : -1;
    this.#jobs.splice(place < 0 ? this.#jobs.length : place, 0, job);
    job.download.signal.addEventListener('abort', () => this.#wake());
    try {
      let at = 0;
      do {
        await this.#turnOf(job);
        const end = isWhole || job.isHurried ? size : Math.min(size, at + this.#pace.sliceBytes);
        const [from, askedAt] = [at, performance.now()];
        const { response, chunks } = await ask(
          end - at < size ? `bytes=${at}-${end - 1}` : undefined,
        );
        // A host that ignores ranges has answered the first with all of the document.
        if (response.status !== 206 && (response.status !== 200 || at > 0))
          throw new Error(`${job.record.path}: status ${response.status}.`);
        for await (const chunk of chunks) {
          at += chunk.length;
          yield chunk;
        }
        const now = performance.now();
        const restMs = job.isHurried ? 0 : this.#pace.note(now, now - askedAt, job.isUrgent);
        // Apart, or phones that met the same traffic would all come back at once.
        this.#restUntil = Math.max(this.#restUntil, now + restMs * (0.5 + Math.random()));
        if (at === from || response.status === 200) return;
      } while (at < size);
    } finally {
      this.#jobs.splice(this.#jobs.indexOf(job), 1);
      this.#wake();
    }
  }

  async #turnOf(job: Job): Promise<void> {
    while (!job.isHurried && !job.download.signal.aborted) {
      const isFirst = this.#jobs[0] === job;
      const leftMs = Math.min(
        this.#restUntil - performance.now(),
        job.isUrgent ? COURTESY_MS : Infinity,
      );
      if (isFirst && leftMs <= 0) break;
      await new Promise<void>((resolve) => {
        this.#wakers.push(resolve);
        if (isFirst) setTimeout(resolve, leftMs);
      });
      if (job.isUrgent && this.#jobs[0] === job) break;
    }
    job.download.signal.throwIfAborted();
  }

  #wake(): void {
    for (const wake of this.#wakers.splice(0)) wake();
  }
}
