import { SMALL_BYTES } from '../documents.ts';
import type { Part } from '../part.ts';
import { medianOf, Race } from '../race.ts';
import { openPlain, PLAIN_PAGE } from '../rival.ts';
import { interval, median } from '../statistics.ts';
import { NO_PREFETCH, openVisitor, read, waitForNeighbours, waitUntilStored } from '../visitor.ts';

const NEIGHBOURS = 4;
/** Neighbours that held nothing would make it too easy to rule them out. */
const HELD_BY_EACH = 50;
/** A newcomer calls only three peers. Sharing a zone with the asker makes that one of them. */
const ASKER_ZONE = '/?zone=asker';

export const missLinked: Part = {
  title: '10 KiB from a healthy origin that none of 4 neighbours holds, against no worker at all',
  async measure(stage, rounds) {
    const race = new Race(rounds);
    const missed = race.paths;
    const holdings = Array.from({ length: NEIGHBOURS }, () => race.add(HELD_BY_EACH, SMALL_BYTES));
    const host = await stage.serve({ ...race.files, ...PLAIN_PAGE }, NO_PREFETCH);
    const frame = await openVisitor(stage, host, ASKER_ZONE);
    for (const held of holdings) {
      const path = held === holdings.at(-1) ? ASKER_ZONE : '/';
      await read(await openVisitor(stage, host, path), held);
    }
    await waitForNeighbours(frame, NEIGHBOURS);
    const [ours, plain] = await race.run(
      { name: 'Hopcache', frame, source: { detail: 'origin', hops: 0 } },
      { name: 'no worker', frame: await openPlain(stage, host) },
    );
    await waitUntilStored(frame, missed);
    const mean = ours.samples.reduce((sum, ms) => sum + ms) / rounds;
    return {
      basis: [
        medianOf(ours),
        { name: "Hopcache's mean", value: mean, unit: 'ms' },
        medianOf(plain),
      ],
      figures: [
        {
          name: 'added',
          value: median(ours.samples) - median(plain.samples),
          unit: 'ms',
          target: { atMost: 10 },
          interval: interval(ours.samples, plain.samples, (one, other) => one - other),
        },
      ],
    };
  },
};
