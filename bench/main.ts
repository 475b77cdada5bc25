import { spawnSync } from 'node:child_process';
import { availableParallelism, cpus, loadavg } from 'node:os';
import { Command, InvalidArgumentError } from 'commander';
import type { Figure, Part } from './part.ts';
import { PARTS } from './parts/table.ts';
import { Stage } from './stage.ts';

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

function describeFigure(name: string, { title }: Part, figure: Figure): string {
  const { value, unit, atMost, interval, basis } = figure;
  const spread = interval ? ` (${interval.map((end) => end.toFixed(2)).join(' to ')})` : '';
  const verdict = `at most ${atMost} ${unit}: ${value <= atMost ? 'met' : 'MISSED'}`;
  return [
    `${name}: ${title}`,
    ...basis.map((row) => `  ${row.value.toFixed(2).padStart(7)} ${row.unit}  ${row.name}`),
    `  ${value.toFixed(2).padStart(7)} ${unit}${spread}, ${verdict}`,
    '',
  ].join('\n');
}

const list = Object.entries(PARTS).map(([name, { title }]) => `  ${name.padEnd(16)} ${title}`);
const command = new Command('npm run bench --')
  .argument('[parts...]', 'all of them by default')
  .option('--rounds <count>', 'samples of each contestant', parseRounds, 60)
  .option('--json', 'print the figures as JSON')
  .addHelpText('after', `\nParts:\n${list.join('\n')}`)
  .exitOverride(({ exitCode }) => process.exit(exitCode && 2))
  .parse();
const { rounds, json } = command.opts<{ rounds: number; json?: true }>();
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
const figures: Record<string, Figure> = {};
for (const { name, part } of chosen) {
  const figure = await Stage.use((stage) => part.measure(stage, rounds));
  figures[name] = figure;
  if (!json) console.log(describeFigure(name, part, figure));
}
if (json) console.log(JSON.stringify({ machine, rounds, figures }, null, 2));
