import { join } from 'node:path';
import type { Command } from 'commander';
import { GatewayError, serve } from '../gateway/index.ts';
import { packageRoot } from '../gateway/package-root.ts';
import { examples, runUntilStopped, say } from './output.ts';
import { addSiteFlags, siteOptions } from './site-flags.ts';

export function addDemo(program: Command): void {
  const command = program.command('demo').description('serve the demo event');
  addSiteFlags(command)
    .addHelpText('after', examples('demo', 'demo --port 3000 --ttl 30'))
    .action(async () => {
      const options = siteOptions(command, join(packageRoot(), 'public'));
      const gateway = await serve(options).catch((error: unknown) => {
        const isTaken = error instanceof GatewayError && error.code === 'port-in-use';
        if (!isTaken || command.getOptionValueSource('port') !== 'default') throw error;
        say(`Port ${options.port} is in use, so the demo takes another.`);
        return serve({ ...options, port: 0 });
      });
      say('Open this in two browser profiles and read some pages. Then stop it with Ctrl+C.');
      await runUntilStopped(gateway);
    });
}
