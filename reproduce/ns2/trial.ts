import { execFile } from 'node:child_process';
import { createReadStream, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { planJobs, SettingError, Simulation } from '../../src/research/sim/index.ts';
import type { Job, Observer, Settings } from '../../src/research/sim/index.ts';
import type { SimSettings } from '../../src/research/sim/settings.ts';
import { parseTrace } from '../../src/research/sim/traces/index.ts';
import { rankOf } from '../../src/research/sim/workload/origin.ts';
import { movementFile, parameterFile, type Request } from './inputs.ts';

/**
 * CLIR's field and servers. Requests do not wait for answers and are never repeated, so that both
 * simulators get the same list. Documents are many, so that no reply serves two requests.
 */
const SETTINGS: Settings = {
  routing: 'aodv',
  mobility: 'modified-waypoint',
  minSpeed: 1,
  speed: 5,
  arrivals: 'poisson',
  retry: false,
  documents: 20_000,
  zipf: 0,
};

/** What is compared. */
export interface Figures {
  success: number;
  delayMs: number;
  routingPerRequest: number;
}

/** One movement file and one list of requests. */
export interface Trial {
  seed: number;
  settings: SimSettings;
  movement: string;
}

const jobOf = (set: Settings, more = {}): Job =>
  planJobs('clir', { schemes: ['none'], set: { ...SETTINGS, ...set }, ...more })[0] as Job;

export function planTrial(set: Settings, seed: number): Trial {
  const settings = jobOf(set).settings as SimSettings;
  return { seed, settings, movement: movementFile(settings, seed, 0, settings.nodes) };
}

export interface OurRun {
  figures: Figures;
  requests: Request[];
  /** Of each kind of packet, on one hop. */
  bytes: Record<string, number>;
}

/** `changes` switches parts of our model. It changes neither movement nor requests. */
export function runOurs({ seed, settings, movement }: Trial, changes: Settings = {}): OurRun {
  const { nodes, gateways, duration, warmUp, interval } = settings;
  const job = jobOf(
    { duration, warmUp, interval, ...changes },
    parseTrace(movement, 'movement.tcl'),
  );
  const requests: Request[] = [];
  const bytes: OurRun['bytes'] = {};
  const observer: Observer = {
    requested: (asker, key) =>
      requests.push({ at: simulation.time, asker, server: nodes + (rankOf(key) % gateways) }),
    sent: (_from, _to, { message }, size) => (bytes[message.kind] = size),
  };
  const simulation = new Simulation(job, seed, observer);
  simulation.runUntil();
  const { success = NaN, delayMs = NaN, routingPerRequest = NaN } = simulation.measures();
  return { figures: { success, delayMs, routingPerRequest }, requests, bytes };
}

const SCRIPT = fileURLToPath(new URL('network.tcl', import.meta.url));
/** ns-2 adds the IP header itself. */
const IP_BYTES = 20;

export async function runNs2(trial: Trial, { requests, bytes }: OurRun): Promise<Figures> {
  const { seed, settings, movement } = trial;
  const { nodes, gateways, duration, width, height, megabits, broadcastMegabits } = settings;
  const folder = mkdtempSync(join(tmpdir(), 'hopcache-ns2-'));
  try {
    const terminals = nodes + gateways;
    const values = {
      ...{ seed, terminals, duration, width, height, megabits, broadcastMegabits },
      requestBytes: (bytes.get ?? 0) - IP_BYTES,
      replyBytes: (bytes.reply ?? 0) - IP_BYTES,
      movementFile: 'movement.tcl',
      traceFile: 'routing.tr',
    };
    const servers = movementFile(settings, seed, nodes, terminals);
    writeFileSync(join(folder, values.movementFile), movement + servers);
    writeFileSync(join(folder, 'parameters.tcl'), parameterFile(values, requests));
    const output = await callNs2(folder);
    const routing = await countRouting(join(folder, values.traceFile), settings.warmUp);
    return figuresOf(output, routing, requests, settings);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

async function callNs2(cwd: string): Promise<string> {
  const options = { cwd, maxBuffer: 2 ** 28 };
  const { stdout, stderr } = await promisify(execFile)(
    'ns',
    [SCRIPT, 'parameters.tcl'],
    options,
  ).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ENOENT') throw error;
    throw new SettingError('ns-2 is not installed. On Debian: apt-get install ns2');
  });
  if (!/^done$/m.test(stdout)) throw new Error(`ns-2 stopped early: ${stderr.slice(-500)}`);
  return stdout;
}

/** A line of the trace begins with `s` for sent or `f` for forwarded, and then the time. */
async function countRouting(path: string, from: number): Promise<number> {
  let count = 0;
  for await (const line of createInterface(createReadStream(path))) {
    const [, time] = /^[sf] (\S+) \S+ RTR +--- \d+ AODV /.exec(line) ?? [];
    if (Number(time) >= from) count++;
  }
  return count;
}

/** By the simulator's rule: a request counts if it begins after the warm-up, and ends in the run. */
export function figuresOf(
  output: string,
  routing: number,
  requests: readonly Request[],
  { warmUp, duration, timeout }: Pick<SimSettings, 'warmUp' | 'duration' | 'timeout'>,
): Figures {
  const lines = [...output.matchAll(/^answered (\d+) (\S+)$/gm)].reverse();
  const answeredAt = new Map(lines.map(([, number, time]) => [Number(number), Number(time)]));
  const waits = requests
    .map(({ at }, number) => ({ at, wait: (answeredAt.get(number) ?? Infinity) - at }))
    .filter(({ at, wait }) => at >= warmUp && at + Math.min(wait, timeout) <= duration)
    .map(({ wait }) => wait);
  const served = waits.filter((wait) => wait < timeout);
  return {
    success: served.length / waits.length,
    delayMs: (1000 * served.reduce((sum, wait) => sum + wait, 0)) / served.length,
    routingPerRequest: routing / waits.length,
  };
}
