import type { Command } from 'commander';
import { build, GatewayError } from '../server/index.ts';
import { nonEmpty } from './flags.ts';
import { counted, examples, onStopSignal, sizeOf } from './output.ts';
import { addSiteFlags, reportCatalogue, siteOptions } from './site-flags.ts';

export function addBuild(program: Command): void {
  const command = program
    .command('build')
    .description('write a signed copy of a folder, for any static host')
    .argument('<folder>', 'the static site', nonEmpty)
    .requiredOption('--out <dir>', 'where to write it', nonEmpty)
    .option('--base <path>', "the site's path on its host (default: any)", nonEmpty);
  addSiteFlags(command)
    .addHelpText(
      'after',
      examples(
        'build ./site --out public --signal wss://signal.example.org',
        'build ./site --out public --signal wss://a.example.org --signal wss://b.example.org',
        'build ./app --out public --base /event/ --fallback / --no-frame',
        'build ./site --out public --remove',
      ),
    )
    .action(async (folder: string, { out, base }: { out: string; base?: string }) => {
      const stop = new AbortController();
      const forget = onStopSignal(() =>
        stop.abort(new GatewayError('output', `Stopped. ${out} is as it was.`)),
      );
      const options = { ...siteOptions(command), folder, out, base, signal: stop.signal };
      const { catalogue, files, bytes, changedFiles } = await build(options).finally(forget);
      if (!options.remove) reportCatalogue(catalogue);
      console.log(
        `The site is in ${out}: ${counted(files, 'file')}, ${sizeOf(bytes)}, ${changedFiles} written anew.`,
      );
    });
}
