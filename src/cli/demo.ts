import type { Command } from 'commander';
import { causeOf } from '../gateway/failure.ts';
import { KEY_FOLDER } from '../gateway/git-ignore.ts';
import { GatewayError, serve, type Gateway } from '../gateway/index.ts';
import { SERVE_DEFAULTS } from '../gateway/options.ts';
import { openDemo } from '../guide/demo/index.ts';
import { examples, runUntilStopped, say, warn } from './output.ts';
import { addServerFlags, serverOptions } from './server-flags.ts';
import { addSiteFlags, siteOptions } from './site-flags.ts';

/** Not `serve`'s, or the demo's staff and their posts would appear on a real site. */
const DEMO_KEY_PATH = `${KEY_FOLDER}/demo.pem`;

export function addDemo(program: Command): void {
  const command = program.command('demo').description('serve the guide to a demo event');
  addServerFlags(addSiteFlags(command, DEMO_KEY_PATH), SERVE_DEFAULTS.port)
    .addHelpText('after', examples('demo', 'demo --port 3000 --ttl 30'))
    .action(async () => {
      const demo = await openDemo({
        onError: (error) => warn(`Cannot move the demo to today: ${causeOf(error)}.`),
      });
      // A closed terminal would otherwise end the process with the folder still there.
      const onHangUp = (): void => void process.emit('SIGTERM');
      process.once('SIGHUP', onHangUp);
      try {
        const gateway = await serveOnSomePort(command, demo.folder);
        say('Open this in two browser profiles. Stop it with Ctrl+C, and both go on working.');
        say(`To publish as staff, follow ${gateway.url}#/page/try-it`);
        await runUntilStopped(gateway);
      } finally {
        process.off('SIGHUP', onHangUp);
        await demo.close();
      }
    });
}

function serveOnSomePort(command: Command, folder: string): Promise<Gateway> {
  const options = { folder, ...serverOptions(command), ...siteOptions(command, false) };
  return serve(options).catch((error: unknown) => {
    const isTaken = error instanceof GatewayError && error.code === 'port-in-use';
    if (!isTaken || command.getOptionValueSource('port') !== 'default') throw error;
    say(`Port ${options.port} is in use, so the demo takes another.`);
    return serve({ ...options, port: 0 });
  });
}
