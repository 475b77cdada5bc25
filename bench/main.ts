import { spawnSync } from 'node:child_process';
import { availableParallelism, cpus, loadavg } from 'node:os';
import { Command, InvalidArgumentError } from 'commander';
import type { Figure, Part, Quantity, Result } from './part.ts';
import { PARTS } from './parts/table.ts';
import { Stage } from './stage.ts';

const ROUNDS = 60;

function parseRounds(text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number above 0.');
}

function describeMachine(): string {
  const browser = spawnSync(process.env.HOPCACHE_CHROMIUM ?? 'chromium', ['--version']).stdout;
  const processor = `${availableParallelism()} × ${cpus()[0]?.model.trim()}`;
  const load = `load ${loadavg()[0]?.toFixed(1)}`;
  return `${/^\D*\d+/.exec(String(browser))?.[0]}, Node ${process.versions.node}, ${processor}, ${load}`;
}

const row = ({ name, value, unit }: Quantity): string =>
  `  ${value.toFixed(2).padStart(8)} ${unit.padEnd(6)} ${name}`;

function describeFigure(figure: Figure): string {
  const { value, target, interval } = figure;
  const spread = interval ? ` (${interval.map((end) => end.toFixed(2)).join(' to ')})` : '';
  const [goal, isMet] =
    'atMost' in target
      ? [`at most ${target.atMost}`, value <= target.atMost]
      : [`at least ${target.atLeast}`, value >= target.atLeast];
  return `${row(figure)}${spread}; ${goal}: ${isMet ? 'met' : 'MISSED'}`;
}

const describeResult = (name: string, { title }: Part, { basis, figures }: Result): string =>
  [`${name}: ${title}`, ...basis.map(row), ...figures.map(describeFigure), ''].join('\n');

const list = Object.entries(PARTS).map(([name, { title }]) => `  ${name.padEnd(16)} ${title}`);
const command = new Command('npm run bench --')
  .argument('[parts...]', 'all of them by default')
  .option(
    '--rounds <count>',
    `samples of each contestant (default: ${ROUNDS}, or a few where one takes seconds)`,
    parseRounds,
  )
  .option('--json', 'print the figures as JSON')
  .addHelpText('after', `\nParts:\n${list.join('\n')}`)
  .exitOverride(({ exitCode }) => process.exit(exitCode && 2))
  .parse();
const { rounds, json } = command.opts<{ rounds?: number; json?: true }>();
const chosen = (command.args.length > 0 ? command.args : Object.keys(PARTS)).map((name) => {
  const part = Object.hasOwn(PARTS, name) ? PARTS[name] : undefined;
  const known = Object.keys(PARTS).join(', ');
  return {
    name,
    part: part ?? command.error(`There is no part "${name}". Choose from: ${known}.`),
  };
});

const machine = describeMachine();
if (!json) console.log(`${machine}\n`);
const results: Record<string, Result & { rounds: number }> = {};
for (const { name, part } of chosen) {
  const obstacle = part.obstacle?.();
  if (obstacle) {
    console.error(`${name}: skipped. ${obstacle}\n`);
    continue;
  }
  const count = rounds ?? part.rounds ?? ROUNDS;
  const result = await Stage.use((stage) => part.measure(stage, count));
  results[name] = { rounds: count, ...result };
  if (!json) console.log(describeResult(name, part, result));
}
if (json) console.log(JSON.stringify({ machine, results }, null, 2));
