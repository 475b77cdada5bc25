// Collects a document's frames in the page: no worker, and not even a copy into one buffer.
import { barePeer, channel } from './bare-channel.js';

window.peer = barePeer((sizes) => {
  window.loadDocument = (path) =>
    new Promise((resolve) => {
      const frames = [];
      let missingBytes = sizes[path];
      channel.onmessage = ({ data }) => {
        frames.push(data);
        missingBytes -= data.byteLength;
        if (missingBytes === 0) resolve(frames);
      };
      channel.send(path);
    });
});
