import { execFile } from 'node:child_process';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import type { Part } from '../part.ts';
import { median } from '../statistics.ts';

interface Order {
  scenario: string;
  scheme: string;
  set?: Record<string, number>;
  /** Short runs beforehand, so that compiling does not count against the smaller of two sizes. */
  rehearsals?: number;
}

interface Cost {
  /** Of processor time, in all threads, which other work on the machine disturbs least. */
  seconds: number;
  /** Still held at the end of the run, after a collection. */
  megabytes: number;
  success: number;
}

const RUNS = 3;

async function costOf(order: Order): Promise<Cost> {
  const built = new URL(
    '../sim/sim.js',
    pathToFileURL(process.env.HOPCACHE_CLI ?? 'dist/node/cli.js'),
  );
  const script = fileURLToPath(new URL('simulator-run.js', import.meta.url));
  const args = ['--expose-gc', script, built.href, JSON.stringify(order)];
  const cost = JSON.parse((await promisify(execFile)(process.execPath, args)).stdout) as Cost;
  if (!(cost.success > 0)) throw new Error(`No request succeeded in ${order.scenario}.`);
  return cost;
}

const defaultRun = (scenario: string, scheme: string, atMost: number): Part => ({
  title: `processor time of one default ${scenario} run with ${scheme}, the median of ${RUNS}`,
  async measure() {
    const basis = [];
    for (let run = 1; run <= RUNS; run++) {
      const { seconds } = await costOf({ scenario, scheme });
      basis.push({ name: `run ${run}`, value: seconds, unit: 's' as const });
    }
    const value = median(basis.map((run) => run.value));
    return { basis, figures: [{ name: 'median', value, unit: 's', target: { atMost } }] };
  },
});

/** Lim's field, `times` as large, with as many times the nodes and gateways. */
function limTimes(times: number): Promise<Cost> {
  const side = 3000 * Math.sqrt(times);
  const set = { nodes: 200 * times, gateways: times, width: side, height: side, duration: 50_000 };
  return costOf({ scenario: 'lim-zipf', scheme: 'simple-search', set, rehearsals: 2 });
}

const tenfold = (what: string, cost: keyof Cost, unit: 's' | 'MB', atMost: number): Part => ({
  title: `${what} of lim-zipf with 2,000 nodes against 200, at the same density`,
  async measure() {
    const small = (await limTimes(1))[cost];
    const large = (await limTimes(10))[cost];
    const basis = [
      { name: '2,000 nodes', value: large, unit },
      { name: '200 nodes', value: small, unit },
    ];
    return {
      basis,
      figures: [{ name: 'as much', value: large / small, unit: '×', target: { atMost } }],
    };
  },
});

export const simClir = defaultRun('clir', 'clir', 10);
export const simLim = defaultRun('lim-zipf', 'simple-search', 15);
export const simTime = tenfold('processor time', 'seconds', 's', 15);
export const simMemory = tenfold('memory', 'megabytes', 'MB', 12);
