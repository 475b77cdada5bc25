import { parentPort } from 'node:worker_threads';
import { measure, type Run } from './measure.ts';

parentPort?.on('message', (run: Run) => parentPort?.postMessage(measure(run)));
