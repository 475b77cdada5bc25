// WebTorrent's own browser build, with its default store. One torrent holds every document, and the
// two peers are introduced by hand, so no tracker, DHT or STUN server is asked.
import Peer from '@thaunknown/simple-peer/lite.js';
import WebTorrent from './node_modules/webtorrent/dist/webtorrent.min.js';

const client = new WebTorrent({ tracker: false, dht: false, lsd: false, webSeeds: false });
const event = (emitter, name) => new Promise((resolve) => emitter.once(name, resolve));
const nameOf = (path) => path.split('/').at(-1);
let torrent;
let connection;

window.peer = {
  async hold(paths) {
    const files = [];
    for (const path of paths)
      files.push(new File([await (await fetch(path)).blob()], nameOf(path)));
    // No piece spans two files, so a small document is one request and nothing else is loaded.
    const pieceLength = Math.min(256 * 1024, ...files.map(({ size }) => size));
    torrent = client.seed(files, { name: 'documents', announceList: [], pieceLength });
    await event(torrent, 'seed');
    return [...torrent.torrentFile];
  },

  describe(offer) {
    connection = new Peer({ initiator: !offer, trickle: false, config: { iceServers: [] } });
    connection.id = offer ? 'asker' : 'holder';
    if (offer) {
      connection.signal(offer);
      torrent.addPeer(connection);
    }
    return event(connection, 'signal');
  },

  async join(answer, torrentFile) {
    torrent = client.add(Uint8Array.from(torrentFile), { deselect: true });
    await event(torrent, 'ready');
    connection.signal(answer);
    torrent.addPeer(connection);
    await event(torrent, 'wire');
    const files = new Map(torrent.files.map((file) => [file.name, file]));
    window.loadDocument = async (path) => [await files.get(nameOf(path)).arrayBuffer()];
  },
};
