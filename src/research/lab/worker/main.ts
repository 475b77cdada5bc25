import type { Order, Picture, Reply } from '../protocol.ts';
import { Experiment } from './experiment.ts';

let experiment: Experiment;

function obey(order: Order): Picture {
  if (order.type === 'start')
    return (experiment = new Experiment(order.jobs, order.seed)).picture({}, true);
  const id = experiment.advance(order.advance);
  const selection =
    id === undefined ? order.selection : { ...order.selection, request: { side: 0, id } };
  return experiment.picture(selection, order.wantsDetails);
}

onmessage = ({ data }: MessageEvent<Order>) => {
  try {
    postMessage({ picture: obey(data) } satisfies Reply);
  } catch (error) {
    postMessage({ error: (error as Error).message } satisfies Reply);
  }
};
