import type { Part } from '../part.ts';
import { medianOf, Race, ratio } from '../race.ts';
import { openRival, rivalFiles } from '../rival.ts';
import { openVisitor, read } from '../visitor.ts';

export const localHit: Part = {
  title: "10 KiB from the browser's own store, against Workbox's CacheFirst",
  async measure(stage, rounds) {
    const race = new Race(rounds);
    const server = await stage.serve({ ...race.files, ...(await rivalFiles('cache-first')) });
    const reader = await openVisitor(stage, server);
    await read(reader, race.paths);
    const rival = await openRival(stage, server);
    await rival.evaluate(async (paths) => {
      for (const path of paths) await (await fetch(path)).arrayBuffer();
      for (const path of paths) while (!(await caches.match(path)));
    }, race.paths);
    await server.kill();
    const [ours, theirs] = await race.run(
      { name: 'Hopcache', frame: reader, source: { detail: 'local', hops: 0 } },
      { name: 'CacheFirst', frame: rival },
    );
    return {
      basis: [medianOf(ours), medianOf(theirs)],
      figures: [ratio("CacheFirst's time", ours, theirs, { atMost: 1.2 })],
    };
  },
};
