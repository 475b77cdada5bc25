import type { Command } from 'commander';
import { causeOf } from '../server/failure.ts';
import { KEY_FOLDER } from '../server/keys/git-ignore.ts';
import { GatewayError, serve, type ServeOptions } from '../server/index.ts';
import { isLoopback } from '../server/http/listen.ts';
import { SERVE_DEFAULTS } from '../server/config/options.ts';
import { openDemo } from '../guide/demo/index.ts';
import { openStage } from '../research/demo/server/index.ts';
import { readAgent } from '../research/demo/server/pages.ts';
import { examples, runUntilStopped, say, warn } from './output.ts';
import { addServerFlags, serverOptions } from './server-flags.ts';
import { addSiteFlags, siteOptions } from './site-flags.ts';

/** Not `serve`'s, or the demo's staff and their posts would appear on a real site. */
const DEMO_KEY_PATH = `${KEY_FOLDER}/demo.pem`;

type Options = ServeOptions & { folder: string; port: number };

async function showGuide(command: Command, options: Options): Promise<void> {
  const server = await onSomePort(command, options, serve);
  say('Open this in two browser profiles. Stop it with Ctrl+C, and both go on working.');
  say(`To publish as staff, follow ${server.url}#/page/try-it`);
  await runUntilStopped(server);
}

async function showStage(command: Command, options: Options): Promise<void> {
  if (!options.tls && !isLoopback(options.host)) {
    command.error(
      'Other devices run no service worker over plain HTTP. With --host, give --tls-cert and --tls-key.',
    );
  }
  const keyPath = command.getOptionValueSource('key') === 'default' ? undefined : options.keyPath;
  const stage = await onSomePort(command, { ...options, keyPath }, openStage);
  if (stage.guestUrl && isLoopback(options.host))
    say('For other devices to join, add --host 0.0.0.0.');
  else if (stage.guestUrl) say(`Phones join at ${stage.guestUrl}, or by the QR code on the page.`);
  say('Open this in a browser. Ctrl+C stops it.');
  await runUntilStopped(stage);
}

function onSomePort<T>(
  command: Command,
  options: Options,
  open: (options: Options) => Promise<T>,
): Promise<T> {
  return open(options).catch((error: unknown) => {
    const isTaken = error instanceof GatewayError && error.code === 'port-in-use';
    if (!isTaken || command.getOptionValueSource('port') !== 'default') throw error;
    say(`Port ${options.port} is in use, so the demo takes another.`);
    return open({ ...options, port: 0 });
  });
}

export function addDemo(program: Command): void {
  const command = program
    .command('demo')
    .description('show four phones and their mesh in one window, and the lab')
    .option('--guide', "serve the demo event's guide alone, as a deployed site");
  addServerFlags(addSiteFlags(command, DEMO_KEY_PATH), SERVE_DEFAULTS.port)
    .addHelpText(
      'after',
      examples(
        'demo',
        'demo --port 3000 --ttl 30',
        'demo --host 0.0.0.0 --tls-cert cert.pem --tls-key key.pem',
      ),
    )
    .action(async ({ guide, port }: { guide?: true; port: number }) => {
      const flags = { ...serverOptions(command), ...siteOptions(command, false), port };
      const demo = await openDemo({
        agent: guide ? undefined : readAgent(),
        onError: (error) => warn(`Cannot move the demo to today: ${causeOf(error)}.`),
      });
      // A closed terminal would otherwise end the process with the folder still there.
      const onHangUp = (): void => void process.emit('SIGTERM');
      process.once('SIGHUP', onHangUp);
      try {
        await (guide ? showGuide : showStage)(command, { ...flags, folder: demo.folder });
      } finally {
        process.off('SIGHUP', onHangUp);
        await demo.close();
      }
    });
}
