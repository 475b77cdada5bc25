import { parentPort } from 'node:worker_threads';
import { runJob } from '../sim/index.ts';
import type { Run } from './pool.ts';

parentPort?.on('message', ({ job, seed }: Run) => parentPort?.postMessage(runJob(job, seed)));
