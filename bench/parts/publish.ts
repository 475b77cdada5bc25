import { execFile } from 'node:child_process';
import { appendFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { html, noise } from '../../e2e/fixtures/files.ts';
import { cliPath } from '../../src/testing/server.ts';
import type { Part, Quantity } from '../part.ts';
import type { Stage } from '../stage.ts';

/** Runs in the command's process. */
const REPORT_PEAK =
  'data:text/javascript,process.on("exit",()=>console.log("peak",process.resourceUsage().maxRSS))';

interface Run {
  seconds: number;
  megabytes: number;
}

/** A first build, and one more after the home page has changed. */
async function buildTwice(stage: Stage, folder: string): Promise<[first: Run, again: Run]> {
  const cwd = await stage.folderOf();
  const build = async (): Promise<Run> => {
    const startMs = performance.now();
    const args = [
      '--import',
      REPORT_PEAK,
      cliPath(),
      'build',
      folder,
      '--out',
      'public',
      '--new-key',
    ];
    const { stdout } = await promisify(execFile)(process.execPath, args, { cwd });
    const megabytes = (1024 * Number(/peak (\d+)/.exec(stdout)?.[1])) / 1e6;
    return { seconds: (performance.now() - startMs) / 1000, megabytes };
  };
  const first = await build();
  await appendFile(join(folder, 'index.html'), '\n');
  return [first, await build()];
}

function pages(stage: Stage, count: number): Promise<string> {
  const files = Array.from({ length: count }, (_, at) => [
    `${at % 100}/${at}.html`,
    html(`Page ${at}`, 'tide '.repeat(2000)),
  ]);
  return stage.folderOf({ 'index.html': html('Home'), ...Object.fromEntries(files) });
}

async function film(stage: Stage, megabytes: number): Promise<string> {
  const folder = await stage.folderOf({ 'index.html': html('Home') });
  const part = noise(10e6);
  for (let size = 0; size < megabytes; size += 10) await appendFile(join(folder, 'film.bin'), part);
  return folder;
}

export const publish: Part = {
  title: 'hopcache build of 10,000 pages and of 1 GB, against a tenth of each',
  rounds: 1,
  async measure(stage) {
    const basis: Quantity[] = [];
    const figures = [];
    const sites = [
      ['10,000 pages', (share: number) => pages(stage, 10_000 * share)],
      ['1 GB', (share: number) => film(stage, 1000 * share)],
    ] as const;
    for (const [name, make] of sites) {
      const [tenth] = await buildTwice(stage, await make(0.1));
      const [first, again] = await buildTwice(stage, await make(1));
      basis.push(
        { name, value: first.seconds, unit: 's' },
        { name: 'again, with one page changed', value: again.seconds, unit: 's' },
        { name: 'peak memory', value: first.megabytes, unit: 'MB' },
        { name: 'that of a tenth', value: tenth.megabytes, unit: 'MB' },
      );
      const growth = first.megabytes / tenth.megabytes;
      figures.push({
        name: `memory for ${name}`,
        value: growth,
        unit: '×',
        target: { atMost: 1.5 },
      } as const);
    }
    return { basis, figures };
  },
};
