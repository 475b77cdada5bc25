// Passes the worker's requests to the peer, and each answer, of one frame, back.
import { barePeer, channel } from './bare-channel.js';

window.peer = barePeer(async () => {
  const { port1: worker, port2 } = new MessageChannel();
  navigator.serviceWorker.controller.postMessage('port', [port2]);
  await new Promise((resolve) => (worker.onmessage = resolve));
  worker.onmessage = ({ data }) => channel.send(data);
  channel.onmessage = ({ data }) => worker.postMessage(data, [data]);
});
