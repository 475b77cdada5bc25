import { Option, type Command } from 'commander';
import { loadScenario, loadTrace } from '../research/batch/inputs.ts';
import { checkWritable, writeText } from '../research/batch/write-text.ts';
import {
  METRICS,
  planJobs,
  planMiniature,
  SCENARIOS,
  type Result,
  type Settings,
} from '../research/sim/index.ts';
import { reportOf } from '../research/sim/report/results.ts';
import { asCsv, asText, resultsTable } from '../research/sim/report/tables.ts';
import { isRadioVariant, RADIO_VARIANT_NOTE } from '../research/sim/report/variant.ts';
import { addSetting, nonEmpty, wholeNumber } from './flags.ts';
import { examples, say } from './output.ts';
import { drive, DRIVERS, seedsOf, type DriverFlags } from './sim-drivers.ts';
import { addMetrics, addNames, addSweep, type SweepFlags } from './sim-flags.ts';
import { LISTS } from './sim-lists.ts';

interface SimFlags extends DriverFlags {
  scheme?: string[];
  set?: Settings;
  sweep?: SweepFlags;
  trace?: string;
  metrics?: string[];
  json?: true;
  csv?: true;
  report?: string;
  list?: keyof typeof LISTS;
}

const TABLE_METRICS = ['success', 'hops', 'delayMs', 'localHits', 'remoteHits', 'bytesPerNode'];
const REPORT_METRICS = [...TABLE_METRICS, 'messagesPerRequest', 'originShare', 'servedPerNode'];
const PHONE_METRICS = [
  'successBefore',
  'successAfter',
  'originBytes',
  'delayMs',
  'schemeMessages',
  'bytesPerHour',
];

async function simulate(source: string, flags: SimFlags): Promise<Result[]> {
  const { scheme: schemes, set, sweep, trace, driver, report } = flags;
  const plan = driver === 'sim' ? planJobs : planMiniature;
  const jobs = plan(loadScenario(source), {
    schemes,
    set,
    ...sweep,
    ...(trace && loadTrace(trace)),
  });
  if (report) checkWritable(report);
  return drive(jobs, flags);
}

/** A run with phones and no gateways is about its outage, so it leads with other metrics. */
function usualMetrics([first]: Result[], { memory }: SimFlags, others: string[]): string[] {
  return [
    ...(first?.settings.phones && first.settings.gateways === 0 && !first.settings.linkByRange
      ? PHONE_METRICS
      : others),
    ...(memory ? ['memoryPerNode'] : []),
  ];
}

function format(results: Result[], flags: SimFlags): string {
  const { json, csv, metrics } = flags;
  if (csv) return asCsv(results, metrics ?? Object.keys(METRICS));
  if (!json)
    return asText(resultsTable(results, metrics ?? usualMetrics(results, flags, TABLE_METRICS)));
  const chosen = (result: Result): Result => {
    const kept = Object.entries(result.metrics).filter(([name]) => metrics?.includes(name) ?? true);
    return { ...result, metrics: Object.fromEntries(kept) };
  };
  return JSON.stringify(results.map(chosen), null, 2);
}

/** The flags that decide the results, as a command. */
function callOf(source: string, flags: SimFlags): string {
  const { scheme, set = {}, sweep = {}, trace, driver } = flags;
  const each = (flag: string, values: object = {}): string[] =>
    Object.entries(values).map(([key, value]) => `${flag} ${key}=${value}`);
  return [
    `hopcache sim ${source}`,
    scheme && `--scheme ${scheme.join(',')}`,
    ...each('--set', set),
    sweep.sweep && `--sweep ${sweep.sweep}`,
    ...each('--sweep', sweep.vary),
    trace && `--trace ${trace}`,
    driver !== 'sim' && `--driver ${driver}`,
    flags.seed !== undefined && `--seed ${flags.seed}`,
    `--seeds ${seedsOf(flags)}`,
  ]
    .filter(Boolean)
    .join(' ');
}

async function act(source: string | undefined, flags: SimFlags, command: Command): Promise<void> {
  if (flags.list) {
    const scenarios = source ? [loadScenario(source)] : Object.values(SCENARIOS);
    return console.log(asText(LISTS[flags.list](scenarios)));
  }
  if (source === undefined) {
    return command.error(`Give a JSON file or a scenario: ${Object.keys(SCENARIOS).join(', ')}.`);
  }
  const twice = Object.keys(flags.set ?? {}).find((name) =>
    Object.hasOwn(flags.sweep?.vary ?? {}, name),
  );
  if (twice) command.error(`${twice} is both set and swept. Choose one.`);
  if (flags.memory && flags.driver !== 'sim') command.error('--memory is for the sim driver only.');
  const results = await simulate(source, flags);
  console.log(format(results, flags));
  if (results.some(isRadioVariant)) say(RADIO_VARIANT_NOTE);
  if (!flags.report) return;
  // The plotting library is slow to load, and no other command needs it.
  const { drawReport } = await import('../research/sim/report/page.ts');
  const metrics = flags.metrics ?? usualMetrics(results, flags, REPORT_METRICS);
  const report = reportOf(results, metrics, callOf(source, flags));
  writeText(flags.report, drawReport(report));
  say(`Wrote ${flags.report}`);
}

export function addSim(program: Command): void {
  const list = new Option('--list [what]', 'show what there is to choose from, and run nothing');
  program
    .command('sim')
    .description('simulate a crowd that runs the same terminal and schemes as a browser')
    .argument('[scenario]', `${Object.keys(SCENARIOS).join(', ')}, or a JSON file`, nonEmpty)
    .option('--scheme <a,b>', "schemes to compare (default: the scenario's)", addNames)
    .option('--set <key=value>', 'change a setting; may be repeated', addSetting)
    .option('--sweep <key=a,b>', "try each value, or name one of the scenario's sweeps", addSweep)
    .option('--trace <file>', 'recorded movement or contacts, gzipped or not', nonEmpty)
    .option(
      '--seeds <number>',
      'runs of each scheme at each point (default: 3, or 1 on browsers or with --seed)',
      wholeNumber([1, 10_000]),
    )
    .option('--seed <number>', "the first run's seed (default: 1)", wholeNumber([0, 2 ** 32 - 1]))
    .addOption(
      new Option('--driver <name>', 'browser plays it scaled down on real browsers; both compares')
        .choices(DRIVERS)
        .default('sim'),
    )
    .option('--threads <number>', 'runs at once (default: one a core)', wholeNumber([1, 1024]))
    .option('--metrics <a,b>', 'metrics to show, or all', addMetrics)
    .option('--memory', "also measure each terminal's memory, as memoryPerNode")
    .option('--json', 'print JSON in place of the table')
    .addOption(new Option('--csv', 'print CSV in place of the table').conflicts('json'))
    .option('--report <html>', 'also write one self-contained page of plots', nonEmpty)
    .addOption(
      list.choices(Object.keys(LISTS)).preset('scenarios').conflicts(['json', 'csv', 'report']),
    )
    .addHelpText(
      'after',
      examples(
        'sim lim-zipf --scheme none,simple-search',
        'sim clir --scheme none,clir --sweep cacheSize=5,10,35 --report clir.html',
        'sim my-scenario.json --trace contacts.dat.gz --set gateways=10 --csv',
        'sim lim-zipf --scheme simple-search,adaptive --driver both',
        'sim clir --list settings',
      ),
    )
    .action(act);
}
