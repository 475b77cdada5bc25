import type { Command } from 'commander';
import { DEFAULT_SIGNALING_PORT, serveSignaling } from '../gateway/serve-signaling.ts';
import { addListenFlags, listenOptions } from './flags.ts';
import { examples, runUntilStopped, warn } from './output.ts';

export function addSignal(program: Command): void {
  const command = program.command('signal').description('run signalling alone, for any site');
  addListenFlags(command, DEFAULT_SIGNALING_PORT)
    .addHelpText(
      'after',
      examples('signal', 'signal --host 0.0.0.0 --tls-cert fullchain.pem --tls-key privkey.pem'),
    )
    .action(async () => {
      await runUntilStopped(await serveSignaling({ ...listenOptions(command), onWarning: warn }));
    });
}
