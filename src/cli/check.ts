import { accessSync, constants } from 'node:fs';
import { dirname } from 'node:path';
import { Option, type Command } from 'commander';
import {
  examine,
  MAX_PAGES,
  verdictOf,
  type Check,
  type CheckOptions,
} from '../server/check/index.ts';
import type { Survey } from '../server/check/survey.ts';
import { shortCheck, textOfCheck } from '../server/check/text.ts';
import { causeOf, GatewayError } from '../server/failure.ts';
import { writeWhole } from '../server/files/write-whole.ts';
import { nonEmpty, wholeNumber } from './flags.ts';
import { examples, Interrupted, NotReady, onStopSignal, say, warn } from './output.ts';
import { showSteps } from './progress.ts';
import { addLiveFlags, addSiteFlags, siteOptions } from './site-flags.ts';

const REPORT = 'hopcache-drill.html';

interface CheckFlags {
  json?: true;
  maxPages?: number;
  drill?: true;
  report?: string;
}

/** What `serve` and `build` end with. */
export async function sayShortCheck(options: CheckOptions): Promise<void> {
  const { faults, summary } = await shortCheck(options);
  if (options.signal?.aborted) return;
  faults.forEach(warn);
  if (summary) say(summary);
}

const cannotWrite = (report: string, error: unknown): GatewayError =>
  new GatewayError(
    'output',
    `Cannot write ${report}: ${causeOf(error)}. Give --report another place.`,
  );

async function withDrill(
  check: Check,
  site: Survey,
  options: CheckOptions & { signal: AbortSignal },
  report: string,
): Promise<Check & { drill: object }> {
  const [{ drill }, { reportOf }] = await Promise.all([
    import('../testing/drill/index.ts'),
    import('../testing/drill/report.ts'),
  ]);
  const shown = {
    'Reading online': showSteps('Reading online'),
    'Opening offline': showSteps('Opening offline'),
  };
  const played = await drill(site, {
    signal: options.signal,
    onProgress: (step, files, totalFiles) => shown[step]({ files, totalFiles }),
  });
  const result = verdictOf(
    { ...check, findings: [...check.findings, ...played.findings] },
    options,
  );
  await writeWhole(report, reportOf(options.site, result, played)).catch((error: unknown) =>
    Promise.reject(cannotWrite(report, error)),
  );
  const pages = played.pages.map(({ path, verdict, offline, missing, elsewhere }) => ({
    path,
    verdict,
    source: offline.source,
    missing,
    elsewhere,
  }));
  say(
    `In the drill, ${pages.filter(({ verdict }) => verdict === 'whole').length} of ${pages.length} pages opened whole. The report is ${report}`,
  );
  return { ...result, drill: { report, link: played.link, pages } };
}

export function addCheck(program: Command): void {
  const command = program
    .command('check')
    .description('say what will fail in an outage, on which pages, and why')
    .argument('<site>', 'a folder, built or not, or the URL of a site', nonEmpty)
    .option('--json', 'print the result as JSON')
    .option(
      '--max-pages <number>',
      `the most pages to read (default: ${MAX_PAGES.usual})`,
      wholeNumber(MAX_PAGES.range),
    )
    .option('--drill', 'prove it in two real browsers, with the site and its signalling cut off')
    .addOption(
      new Option('--report <file>', `where the drill writes its report (default: ${REPORT})`)
        .argParser(nonEmpty)
        .implies({ drill: true }),
    );
  addLiveFlags(addSiteFlags(command))
    .addHelpText(
      'after',
      examples('check ./site', 'check https://example.org --json', 'check public --drill'),
    )
    .action(async (source: string, { json, maxPages, drill, report = REPORT }: CheckFlags) => {
      try {
        if (drill) accessSync(dirname(report), constants.W_OK);
      } catch (error) {
        throw cannotWrite(report, error);
      }
      const stop = new AbortController();
      const forget = onStopSignal((signal) => stop.abort(new Interrupted(signal)));
      const show = showSteps('Reading');
      const onProgress = (files: number, totalFiles: number): void => show({ files, totalFiles });
      const options = {
        ...siteOptions(command),
        site: source,
        maxPages,
        onProgress,
        signal: stop.signal,
      };
      const result = await examine(options)
        .then(({ check, site }) => (drill ? withDrill(check, site, options, report) : check))
        .catch((error: unknown) => Promise.reject(stop.signal.reason ?? error))
        .finally(forget);
      if (process.stderr.isTTY) process.stderr.write('\x1b[K');
      console.log(json ? JSON.stringify(result, undefined, 2) : textOfCheck(result));
      if (!result.isReady) throw new NotReady();
    });
}
