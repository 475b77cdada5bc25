// The least that a fetch from a peer can be: a path goes one way, and bytes held in memory come
// back. Nothing is searched for, verified or stored.
const connection = new RTCPeerConnection({ iceServers: [] });
const channel = connection.createDataChannel('bare', { negotiated: true, id: 0 });
channel.binaryType = 'arraybuffer';
const opened = new Promise((resolve) => (channel.onopen = resolve));
const gathered = new Promise((resolve) => {
  connection.onicecandidate = ({ candidate }) => candidate || resolve();
});

window.barePeer = {
  /** Makes an offer, or answers one. */
  async describe(offer) {
    if (offer) await connection.setRemoteDescription(offer);
    await connection.setLocalDescription();
    await gathered;
    return connection.localDescription.toJSON();
  },

  async hold(paths) {
    const bodies = new Map();
    for (const path of paths) bodies.set(path, await (await fetch(path)).arrayBuffer());
    channel.onmessage = ({ data }) => channel.send(bodies.get(data));
  },

  async askForWorker(answer) {
    await connection.setRemoteDescription(answer);
    await opened;
    const { port1: worker, port2 } = new MessageChannel();
    navigator.serviceWorker.controller.postMessage('port', [port2]);
    await new Promise((resolve) => (worker.onmessage = resolve));
    worker.onmessage = ({ data }) => channel.send(data);
    channel.onmessage = ({ data }) => worker.postMessage(data, [data]);
  },
};
