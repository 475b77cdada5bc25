import { setTimeout as sleep } from 'node:timers/promises';
import type { Contestant } from './contestant.ts';
import { SMALL_BYTES, type Documents } from './documents.ts';
import type { Lane } from './race.ts';
import { waitUntilStored } from './visitor.ts';

const FETCHES_A_ROUND = 10;
const WARM_UP_FETCHES = 30;
/** Lets the large transfer reach its full speed, and its last writes end. */
const SETTLE_MS = 300;
/** Fetches in a row would fall into step with the transfer, and see only its quiet moments. */
const GAP_MS = 20;

/** Small fetches on an idle link and during a large transfer, round after round. */
export class Overtaking {
  readonly #documents: Documents;
  readonly #warmUp: string[];
  readonly #plan: { large: string; idle: string[]; busy: string[] }[];

  /** Adds what it needs to `documents`. */
  constructor(documents: Documents, rounds: number, largeBytes: number) {
    const small = (): string[] => documents.add(FETCHES_A_ROUND, SMALL_BYTES);
    this.#documents = documents;
    this.#warmUp = documents.add(WARM_UP_FETCHES, SMALL_BYTES);
    this.#plan = documents
      .add(rounds, largeBytes)
      .map((large) => ({ large, idle: small(), busy: small() }));
  }

  /** A sample is one fetch. */
  async run(asker: Contestant): Promise<{ idle: Lane; busy: Lane }> {
    const idle: Lane = { name: '10 KiB on an idle link', samples: [] };
    const busy: Lane = { name: '10 KiB during the transfer', samples: [] };
    await this.#documents.time(asker, this.#warmUp);
    for (const round of this.#plan) {
      await this.#sample(asker, round.idle, idle);
      const start = performance.now();
      const transfer = this.#documents.time(asker, [round.large]);
      await this.#sample(asker, round.busy, busy);
      if (performance.now() - start > (await transfer)) {
        throw new Error('The large transfer ended before the small fetches did.');
      }
      await waitUntilStored(asker.frame, [round.large]);
    }
    return { idle, busy };
  }

  async #sample(asker: Contestant, paths: string[], { samples }: Lane): Promise<void> {
    await sleep(SETTLE_MS);
    for (const path of paths) {
      samples.push(await this.#documents.time(asker, [path]));
      await sleep(GAP_MS);
    }
  }
}
