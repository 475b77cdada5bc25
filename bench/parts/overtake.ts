import { setTimeout as sleep } from 'node:timers/promises';
import { Documents, LARGE_BYTES, SMALL_BYTES } from '../documents.ts';
import type { Part } from '../part.ts';
import { medianOf, ratio, type Lane } from '../race.ts';
import { NO_RESCUE, openNeighbours, waitUntilStored } from '../visitor.ts';

const FETCHES_A_ROUND = 10;
/** Lets the large transfer reach its full speed, and its last writes end. */
const SETTLE_MS = 200;

export const overtake: Part = {
  title: '10 KiB from a neighbour that is sending 32 MiB on the same link, against an idle link',
  rounds: 5,
  async measure(stage, rounds) {
    const documents = new Documents();
    const small = (): string[] => documents.add(FETCHES_A_ROUND, SMALL_BYTES);
    const warmUp = [...small(), ...small(), ...small()];
    const plan = documents
      .add(rounds, LARGE_BYTES)
      .map((large) => ({ large, idle: small(), busy: small() }));
    const asker = await openNeighbours(
      stage,
      await stage.serve(documents.files, NO_RESCUE),
      documents.paths,
    );
    await documents.time(asker, warmUp);

    const idle: Lane = { name: 'on an idle link', samples: [] };
    const busy: Lane = { name: 'during the transfer', samples: [] };
    for (const round of plan) {
      await sleep(SETTLE_MS);
      idle.samples.push(await documents.time(asker, round.idle));
      const start = performance.now();
      const transfer = documents.time(asker, [round.large]);
      await sleep(SETTLE_MS);
      busy.samples.push(await documents.time(asker, round.busy));
      if (performance.now() - start > (await transfer)) {
        throw new Error('The large transfer ended before the small fetches did.');
      }
      await waitUntilStored(asker.frame, [round.large]);
    }
    return {
      basis: [medianOf(busy), medianOf(idle)],
      figures: [ratio('its idle time', busy, idle, { atMost: 5 })],
    };
  },
};
