import type { Part } from '../part.ts';
import { medianOf, Race, ratio } from '../race.ts';
import { openRival, rivalFiles } from '../rival.ts';
import { openVisitor, waitUntilStored } from '../visitor.ts';

export const miss: Part = {
  title: '10 KiB from a healthy origin with no neighbour, against a pass-through worker',
  async measure(stage, rounds) {
    const race = new Race(rounds);
    const server = await stage.serve({ ...race.files, ...(await rivalFiles('pass-through')) });
    const reader = await openVisitor(stage, server);
    const [ours, theirs] = await race.run(
      { name: 'Hopcache', frame: reader, source: { detail: 'origin', hops: 0 } },
      { name: 'pass-through worker', frame: await openRival(stage, server) },
    );
    await waitUntilStored(reader, race.paths);
    return {
      basis: [medianOf(ours), medianOf(theirs)],
      figures: [ratio("the pass-through worker's time", ours, theirs, { atMost: 1.5 })],
    };
  },
};
