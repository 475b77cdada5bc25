import type { Command } from 'commander';
import { DEFAULT_SIGNALING_PORT, serveSignaling } from '../server/serve-signaling.ts';
import { examples, runUntilStopped } from './output.ts';
import { addServerFlags, serverOptions, showStatusPage } from './server-flags.ts';

export function addSignal(program: Command): void {
  const command = program.command('signal').description('run signalling alone, for any site');
  addServerFlags(command, DEFAULT_SIGNALING_PORT)
    .addHelpText(
      'after',
      examples(
        'signal',
        'signal --host 0.0.0.0 --tls-cert fullchain.pem --tls-key privkey.pem',
        'signal --redis redis://10.0.0.5:6379 --trust-proxy 1 --log json',
      ),
    )
    .action(async () => {
      const server = await serveSignaling(serverOptions(command));
      showStatusPage(command, server.statusUrl);
      await runUntilStopped(server);
    });
}
