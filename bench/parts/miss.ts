import type { Part } from '../part.ts';
import { Race } from '../race.ts';
import { openRival, rivalFiles } from '../rival.ts';
import { openVisitor, waitUntilStored } from '../visitor.ts';

export const miss: Part = {
  title: '10 KiB from a healthy origin with no neighbour, against a pass-through worker',
  async measure(stage, rounds) {
    const race = new Race(rounds);
    const server = await stage.serve({ ...race.files, ...(await rivalFiles('pass-through')) });
    const reader = await openVisitor(stage, server);
    const figure = await race.run(
      { name: 'Hopcache', page: reader, source: { detail: 'origin', hops: 0 } },
      { name: 'pass-through worker', page: await openRival(stage, server) },
      1.5,
    );
    await waitUntilStored(reader, race.paths);
    return figure;
  },
};
