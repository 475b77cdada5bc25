import type { Contestant } from '../contestant.ts';
import { Documents } from '../documents.ts';
import { whyNotNarrow } from '../narrow-network.ts';
import { Overtaking } from '../overtaking.ts';
import type { Part } from '../part.ts';
import { medianOf, ratio, slowTenthOf, takeTurns } from '../race.ts';
import { openPeers, PLAIN_PAGE } from '../rival.ts';
import { NO_RESCUE, openNeighbours } from '../visitor.ts';

const BITS_PER_SECOND = 20_000_000;
const QUEUE_MS = 200;
const BYTES = 8 * 2 ** 20;

/** On loopback the processor is the bottleneck. Here the network is, and it has a long queue. */
export const wifi: Part = {
  title: '8 MiB from a neighbour over 20 Mbit/s, and 10 KiB during it',
  rounds: 2,
  obstacle: whyNotNarrow,
  async measure(stage, rounds) {
    const documents = new Documents();
    const timed = documents.add(rounds, BYTES);
    const overtaking = new Overtaking(documents, rounds, BYTES);
    const host = await stage.serve({ ...documents.files, ...PLAIN_PAGE }, NO_RESCUE);
    const asker = await openNeighbours(stage, host, documents.paths);
    const frame = await openPeers(stage, host, 'rivals/bare-transfer-page.js', timed);

    stage.narrowNetwork(BITS_PER_SECOND, QUEUE_MS);
    const { idle, busy } = await overtaking.run(asker);
    const speed = async (contestant: Contestant, one: string[]): Promise<number> =>
      BYTES / 1000 / (await documents.time(contestant, one, contestant === asker));
    const [ours, bare] = await takeTurns(
      [asker, { name: 'bare data channel', frame }],
      timed.map((path) => [path]),
      speed,
    );
    return {
      basis: [
        medianOf(ours, 'MB/s'),
        medianOf(bare, 'MB/s'),
        medianOf(busy),
        slowTenthOf(busy),
        medianOf(idle),
      ],
      figures: [
        ratio("the bare channel's speed", ours, bare, { atLeast: 0.8 }),
        ratio('the idle time of 10 KiB', busy, idle, { atMost: 5 }),
      ],
    };
  },
};
