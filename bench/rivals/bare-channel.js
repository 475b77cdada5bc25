// The least that a transfer between peers can be: a path goes one way, and bytes held in memory
// come back. Nothing is searched for, verified or stored.
const FRAME_BYTES = 64 * 1024;
const HIGH_WATER_BYTES = 1024 * 1024;

const connection = new RTCPeerConnection({ iceServers: [] });
export const channel = connection.createDataChannel('bare', { negotiated: true, id: 0 });
channel.binaryType = 'arraybuffer';
channel.bufferedAmountLowThreshold = HIGH_WATER_BYTES / 2;
const opened = new Promise((resolve) => (channel.onopen = resolve));
const gathered = new Promise((resolve) => {
  connection.onicecandidate = ({ candidate }) => candidate || resolve();
});

async function send(body) {
  for (let start = 0; start < body.length; start += FRAME_BYTES) {
    if (channel.bufferedAmount > HIGH_WATER_BYTES) {
      await new Promise((resolve) => (channel.onbufferedamountlow = resolve));
    }
    channel.send(body.subarray(start, start + FRAME_BYTES));
  }
}

/** `onJoined` runs at the asking end, with each held path's size. */
export const barePeer = (onJoined) => ({
  async hold(paths) {
    const bodies = new Map();
    for (const path of paths) bodies.set(path, await (await fetch(path)).bytes());
    channel.onmessage = ({ data }) => send(bodies.get(data));
    return Object.fromEntries(paths.map((path) => [path, bodies.get(path).length]));
  },

  async describe(offer) {
    if (offer) await connection.setRemoteDescription(offer);
    await connection.setLocalDescription();
    await gathered;
    return connection.localDescription.toJSON();
  },

  async join(answer, sizes) {
    await connection.setRemoteDescription(answer);
    await opened;
    await onJoined(sizes);
  },
});
