import type { Contestant } from '../contestant.ts';
import { Documents, LARGE_BYTES } from '../documents.ts';
import type { Part } from '../part.ts';
import { medianOf, ratio, takeTurns } from '../race.ts';
import { openPeers, PLAIN_PAGE } from '../rival.ts';
import { NO_RESCUE, openNeighbours } from '../visitor.ts';

/** Opens each link's congestion window, and has each side's code compiled. */
const WARM_UP_BYTES = 4 * 2 ** 20;

export const large: Part = {
  title: '32 MiB from a neighbour, verified and stored, against a bare data channel and WebTorrent',
  rounds: 10,
  async measure(stage, rounds) {
    const documents = new Documents();
    const warmUp = documents.add(1, WARM_UP_BYTES);
    const timed = documents.add(rounds, LARGE_BYTES).map((path) => [path]);
    const { files, paths } = documents;
    const host = await stage.serve({ ...files, ...PLAIN_PAGE }, NO_RESCUE);
    const asker = await openNeighbours(stage, host, paths);
    const contestants = [
      asker,
      {
        name: 'bare data channel',
        frame: await openPeers(stage, host, 'rivals/bare-transfer-page.js', paths),
      },
      { name: 'WebTorrent', frame: await openPeers(stage, host, 'webtorrent/page.js', paths) },
    ] as const;
    const speed = async (contestant: Contestant, one: string[]): Promise<number> =>
      LARGE_BYTES / 1000 / (await documents.time(contestant, one, contestant === asker));
    await takeTurns(contestants, [warmUp], speed);
    const lanes = await takeTurns(contestants, timed, speed);
    const [ours, bare] = lanes;
    return {
      basis: lanes.map((lane) => medianOf(lane, 'MB/s')),
      figures: [ratio("the bare channel's speed", ours, bare, { atLeast: 0.8 })],
    };
  },
};
