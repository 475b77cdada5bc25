import { Documents, LARGE_BYTES } from '../documents.ts';
import { Overtaking } from '../overtaking.ts';
import type { Part } from '../part.ts';
import { medianOf, ratio, slowTenthOf } from '../race.ts';
import { NO_RESCUE, openNeighbours } from '../visitor.ts';

export const overtake: Part = {
  title: '10 KiB from a neighbour that is sending 32 MiB on the same link, against an idle link',
  rounds: 4,
  async measure(stage, rounds) {
    const documents = new Documents();
    const overtaking = new Overtaking(documents, rounds, LARGE_BYTES);
    const host = await stage.serve(documents.files, NO_RESCUE);
    const { idle, busy } = await overtaking.run(await openNeighbours(stage, host, documents.paths));
    return {
      basis: [medianOf(busy), slowTenthOf(busy), medianOf(idle), slowTenthOf(idle)],
      figures: [ratio('its idle time', busy, idle, { atMost: 5 })],
    };
  },
};
