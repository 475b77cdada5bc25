import type { Description, FrameQuestion } from '../bridge/frame-host.ts';
import type { ToWorker } from '../bridge/protocol.ts';

/** Long enough for a stopped worker to start and read its catalogue. */
const ANSWER_MS = 3000;

/** Asks on behalf of the page in `view`. Undefined if it has no worker, or gets no answer. */
export function askWorker(
  view: Window,
  question: FrameQuestion | ToWorker,
): Promise<Description | undefined> {
  return new Promise((resolve) => {
    const worker = view.navigator.serviceWorker?.controller;
    if (!worker) return resolve(undefined);
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = ({ data }) => resolve(data);
    worker.postMessage(question, [port2]);
    setTimeout(resolve, ANSWER_MS);
  });
}
