import { setFlagsFromString } from 'node:v8';
import type { Command } from 'commander';
import { serve, type Gateway } from '../server/index.ts';
import { isLoopback } from '../server/http/listen.ts';
import { SERVE_DEFAULTS } from '../server/config/options.ts';
import { isUrl } from '../server/config/source.ts';
import { OWN_PATHS } from '../content/paths.ts';
import { sayShortCheck } from './check.ts';
import { nonEmpty, repeated } from './flags.ts';
import { examples, isLoggingJson, qrPicture, runUntilStopped, say } from './output.ts';
import { addServerFlags, serverOptions } from './server-flags.ts';
import { addLiveFlags, addSiteFlags, reportCatalogue, siteOptions } from './site-flags.ts';

/** No phone can open a loopback address, so that gets no code. */
function showWayIn({ url, publicUrl }: Gateway): void {
  const isLocal = isLoopback(new URL(publicUrl).hostname) && publicUrl.startsWith('http:');
  if (isLocal && !process.stderr.isTTY) return;
  if (!isLocal && !isLoggingJson()) console.error(qrPicture(publicUrl));
  const poster = url + OWN_PATHS.poster;
  const opening = isLocal
    ? 'Only this machine can open the site: see --host.'
    : `Visitors open ${publicUrl}`;
  say(opening, { publicUrl });
  say(`A poster to print is at ${poster}`, { poster });
}

export function addServe(program: Command): void {
  const command = program
    .command('serve')
    .description('sign and serve a folder, or proxy a live site, with signalling')
    .argument('<folder>', 'the static site, or the URL of a live one', nonEmpty);
  addServerFlags(addLiveFlags(addSiteFlags(command)), SERVE_DEFAULTS.port)
    .option(
      '--public-url <url>',
      'where visitors reach the site, for the QR code and poster',
      nonEmpty,
    )
    .option(
      '--ignore-cookie <name>',
      'of a live site: a cookie that signs nobody in; repeat for more',
      repeated,
    )
    .addHelpText(
      'after',
      examples(
        'serve ./site',
        `serve ./site --ttl 60 --essential '/maps/*'`,
        'serve https://origin.example.org --preset wordpress',
        `serve https://origin.example.org --public '/*' --exclude '/account/*' --session-cookie sessionid`,
        'serve https://origin.example.org --trust-proxy 1 --log json',
        'serve ./site --scheme simple-search --set gamma=2',
        'serve ./site --host 0.0.0.0 --port 443 --tls-cert fullchain.pem --tls-key privkey.pem',
      ),
    )
    .action(async (source: string, { publicUrl }: { publicUrl?: string }) => {
      // Where memory is plentiful, V8 lets the heap grow fourfold between collections.
      setFlagsFromString('--heap-growing-percent=15');
      const site = siteOptions(command);
      const server = await serve({
        ...(isUrl(source) ? { origin: source } : { folder: source }),
        ...serverOptions(command),
        ...site,
        publicUrl,
        onCatalogue: reportCatalogue,
      });
      showWayIn(server);
      // A live site's pages cost its server work, and the proxy has just read them.
      const maxPages = isUrl(source) ? 1 : undefined;
      await runUntilStopped(server, (signal) =>
        sayShortCheck({
          ...site,
          site: source,
          isSource: true,
          maxPages,
          signal,
          onProgress: undefined,
        }),
      );
    });
}
