import { MIN_DEFLATE_BYTES } from '../../src/peer/link/compression.ts';
import { Documents } from '../documents.ts';
import type { Part, Result } from '../part.ts';
import { medianOf, ratio, takeTurns } from '../race.ts';
import { NO_RESCUE, openNeighbours } from '../visitor.ts';

const SIZES = [MIN_DEFLATE_BYTES, 200 * 1024];
const WARM_UP_ROUNDS = 5;
const FETCHES_A_SAMPLE = 3;
/** Compression has least to gain on loopback, so it should at least cost nothing there. */
const TARGET = { atMost: 1.05 };

export const text: Part = {
  title: 'text from a neighbour, against the same under a type that is not deflated',
  rounds: 20,
  async measure(stage, rounds) {
    const documents = new Documents();
    const plans = SIZES.map((bytes) => ({
      size: `${bytes / 1024} KiB`,
      paths: Array.from({ length: WARM_UP_ROUNDS + rounds }, () =>
        ['txt', 'bin'].flatMap((type) => documents.addProse(FETCHES_A_SAMPLE, bytes, type)),
      ),
    }));
    const host = await stage.serve(documents.files, NO_RESCUE);
    const asker = await openNeighbours(stage, host, documents.paths);
    const result: Result = { basis: [], figures: [] };
    for (const { size, paths } of plans) {
      const deflated = { ...asker, name: `${size}, deflated` };
      const run = (some: string[][]) =>
        takeTurns([deflated, { ...asker, name: `${size}, plain` }], some, (contestant, all) => {
          const own = all.filter((path) => path.endsWith(contestant === deflated ? 'txt' : 'bin'));
          return documents.time(contestant, own);
        });
      await run(paths.slice(0, WARM_UP_ROUNDS));
      const [ours, plain] = await run(paths.slice(WARM_UP_ROUNDS));
      result.basis.push(medianOf(ours), medianOf(plain));
      result.figures.push(ratio(`the plain time of ${size}`, ours, plain, TARGET));
    }
    return result;
  },
};
