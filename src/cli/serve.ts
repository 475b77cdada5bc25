import type { Command } from 'commander';
import { serve } from '../gateway/index.ts';
import { nonEmpty } from './flags.ts';
import { examples, runUntilStopped } from './output.ts';
import { addSiteFlags, reportCatalogue, siteOptions } from './site-flags.ts';

export function addServe(program: Command): void {
  const command = program
    .command('serve')
    .description('sign and serve a folder, with signalling, and sign again when it changes')
    .argument('<folder>', 'the static site', nonEmpty);
  addSiteFlags(command)
    .addHelpText(
      'after',
      examples(
        'serve ./site',
        `serve ./site --ttl 60 --essential '/maps/*'`,
        'serve ./site --scheme simple-search --set gamma=2',
        'serve ./site --host 0.0.0.0 --port 443 --tls-cert fullchain.pem --tls-key privkey.pem',
      ),
    )
    .action(async (folder: string) => {
      const gateway = await serve({
        ...siteOptions(command, folder),
        onCatalogue: reportCatalogue,
      });
      await runUntilStopped(gateway);
    });
}
