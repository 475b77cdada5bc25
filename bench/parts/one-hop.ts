import type { Part } from '../part.ts';
import { medianOf, Race, ratio } from '../race.ts';
import { linkPeers, openPeers, openPlain, openRival, rivalFiles } from '../rival.ts';
import { NO_RESCUE, openNeighbours, waitUntilStored } from '../visitor.ts';

export const oneHop: Part = {
  title: '10 KiB from a neighbour, against a bare worker, page, peer round trip and WebTorrent',
  async measure(stage, rounds) {
    const race = new Race(rounds);
    const { files, paths } = race;
    const host = await stage.serve(
      { ...files, ...(await rivalFiles('bare-peer-worker')) },
      NO_RESCUE,
    );
    const asker = await openNeighbours(stage, host, paths);
    // A site of its own, so that the two pairs do not link up.
    const other = await stage.serve(files, NO_RESCUE);
    const barePair = [await openPlain(stage, host), await openRival(stage, host)] as const;
    const lanes = await race.run(
      asker,
      {
        ...(await openNeighbours(stage, other, paths, true)),
        name: "Hopcache, from the holder's disk",
      },
      {
        name: 'bare round trip',
        frame: await linkPeers(barePair, 'rivals/bare-peer-page.js', paths),
      },
      { name: 'WebTorrent', frame: await openPeers(stage, host, 'webtorrent/page.js', paths) },
    );
    await waitUntilStored(asker.frame, paths);
    const [ours, fromDisk, bare, torrent] = lanes;
    return {
      basis: lanes.map((lane) => medianOf(lane)),
      figures: [
        ratio("the bare round trip's time", ours, bare, { atMost: 1.3 }),
        ratio("WebTorrent's time", ours, torrent, { atMost: 1 }),
        ratio("the bare round trip's time, from disk", fromDisk, bare, { atMost: 1.3 }),
        ratio("WebTorrent's time, from disk", fromDisk, torrent, { atMost: 1 }),
      ],
    };
  },
};
