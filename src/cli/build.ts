import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { build, GatewayError } from '../server/index.ts';
import { KEY_VARIABLE, newKeyNotice } from '../server/keys/key-file.ts';
import { sayShortCheck } from './check.ts';
import { nonEmpty } from './flags.ts';
import { counted, examples, onStopSignal, say, sizeOf } from './output.ts';
import {
  addLiveFlags,
  addSiteFlags,
  keyOptions,
  reportCatalogue,
  siteOptions,
} from './site-flags.ts';

interface BuildFlags {
  out: string;
  base?: string;
  newKey?: true;
}

/** A key that is lost with the machine would change at every deploy, and empty every phone's store. */
function refuseNewKeyInCi(command: Command): void {
  const { keyPath, key } = keyOptions(command);
  const isCi = !/^(|0|false)$/i.test(process.env.CI ?? '');
  if (!isCi || key !== undefined || existsSync(keyPath)) return;
  throw new GatewayError(
    'key',
    `There is no signing key, and one made in CI would differ at every build. Put what "hopcache key" ` +
      `prints in the secret ${KEY_VARIABLE}, or add --new-key. Nothing was written.`,
  );
}

export function addBuild(program: Command): void {
  const command = program
    .command('build')
    .description('write a signed copy of a folder or a live site, for any static host')
    .argument('<folder>', 'the static site, or the URL of a live one', nonEmpty)
    .requiredOption('--out <dir>', 'where to write it', nonEmpty)
    .option('--base <path>', "the site's path on its host (default: any)", nonEmpty)
    .option('--new-key', 'make a key if there is none, even in CI');
  addLiveFlags(addSiteFlags(command))
    .addHelpText(
      'after',
      examples(
        'build ./site --out public --signal wss://signal.example.org',
        'build ./site --out public --signal wss://a.example.org --signal wss://b.example.org',
        'build ./app --out public --base /event/ --fallback / --no-frame',
        'build https://example.org --preset wordpress --out public',
        'build ./site --out public --remove',
      ),
    )
    .action(async (folder: string, { out, base, newKey }: BuildFlags) => {
      if (!newKey) refuseNewKeyInCi(command);
      const stop = new AbortController();
      const forget = onStopSignal(() =>
        stop.abort(new GatewayError('output', `Stopped. ${out} is as it was.`)),
      );
      const onNewKey = (path: string): void => say(newKeyNotice(path));
      const options = { ...siteOptions(command), folder, out, base, onNewKey, signal: stop.signal };
      const { catalogue, files, bytes, changedFiles } = await build(options).finally(forget);
      if (!options.remove) reportCatalogue(catalogue);
      console.log(
        `The site is in ${out}: ${counted(files, 'file')}, ${sizeOf(bytes)}, ${changedFiles} written anew.`,
      );
      await sayShortCheck({ ...options, site: out, onProgress: undefined });
    });
}
