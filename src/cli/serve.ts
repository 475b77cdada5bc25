import { statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import type { Command } from 'commander';
import { isAddress } from '../guide/source/address.ts';
import { ScheduleError, watchGuide, type GuideWatch } from '../guide/writer/index.ts';
import { workFolderOf } from '../server/files/work-folder.ts';
import { digestOf } from '../server/http/representation.ts';
import { serve, type Gateway } from '../server/index.ts';
import { isLoopback } from '../server/http/listen.ts';
import { SERVE_DEFAULTS } from '../server/config/options.ts';
import { isUrl } from '../server/config/source.ts';
import { OWN_PATHS } from '../content/paths.ts';
import { sayShortCheck } from './check.ts';
import { nonEmpty, repeated } from './flags.ts';
import { addGuideFlags, guideOptions, guideReporter } from './guide-flags.ts';
import { summaryOf } from './guide-summary.ts';
import { examples, isLoggingJson, qrPicture, runUntilStopped, say } from './output.ts';
import { addServerFlags, serverOptions, showStatusPage } from './server-flags.ts';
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

/** A live site is proxied whole, so a URL with a path can only be a schedule's. */
function isSchedule(source: string): boolean {
  if (isUrl(source)) return isAddress(source) && /^webcal|^\w+:\/\/[^/?]*(\?|\/[^#])/i.test(source);
  return (
    statSync(source, { throwIfNoEntry: false })?.isFile() === true && !/\.x?html?$/i.test(source)
  );
}

/** Writes the guide beside the key and follows its schedule, if that is what was given. */
async function guideOf(
  schedule: string,
  keyPath: string,
  command: Command,
): Promise<(GuideWatch & { out: string }) | undefined> {
  const options = guideOptions(command);
  const { public: paths, preset } = siteOptions(command);
  if (!isSchedule(schedule) || paths || preset) {
    if (Object.keys(options).length > 0)
      command.error(`${schedule} is not a schedule, so the flags of a guide do not apply.`);
    return undefined;
  }
  const name = digestOf(Buffer.from(isUrl(schedule) ? schedule : resolve(schedule)));
  const out = join(workFolderOf(keyPath), `guide-${name}`);
  const reporter = guideReporter(
    (guide) => summaryOf(guide),
    (text) => text.split('\n').forEach((line) => say(line.trim())),
  );
  const watching = await watchGuide({ ...options, ...reporter, schedule, out }).catch(
    (error: unknown) => {
      if (
        error instanceof ScheduleError &&
        /^https?:/i.test(schedule) &&
        error.message.startsWith('Cannot download')
      )
        error.message += ' To proxy a live site, give its address with no path.';
      throw error;
    },
  );
  return { out, ...watching };
}

export function addServe(program: Command): void {
  const command = program
    .command('serve')
    .description("sign and serve a folder, a live site or a schedule's guide, with signalling")
    .argument(
      '<folder>',
      "the static site, the URL of a live one, or a schedule's file or URL",
      nonEmpty,
    );
  addGuideFlags(addServerFlags(addLiveFlags(addSiteFlags(command)), SERVE_DEFAULTS.port))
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
        'serve https://pretalx.example.org/fair/schedule/ --folder extras',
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
      const [site, flags] = [siteOptions(command), serverOptions(command)];
      const guide = await guideOf(source, site.keyPath ?? SERVE_DEFAULTS.keyPath, command);
      const isLive = !guide && isUrl(source);
      const served = guide?.out ?? source;
      try {
        const place = isLive ? { origin: served } : { folder: served };
        const server = await serve({
          ...place,
          ...flags,
          ...site,
          publicUrl,
          onCatalogue: reportCatalogue,
        });
        showWayIn(server);
        showStatusPage(command, server.statusUrl);
        // A live site's pages cost its server work, and the proxy has just read them.
        const checked = { ...site, site: served, isSource: true, maxPages: isLive ? 1 : undefined };
        await runUntilStopped(server, (signal) =>
          sayShortCheck({ ...checked, signal, onProgress: undefined }),
        );
      } finally {
        await guide?.close();
      }
    });
}
