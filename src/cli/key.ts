import type { Command } from 'commander';
import { DEFAULT_KEY_PATH, KEY_VARIABLE, loadKey, newKeyNotice } from '../server/keys/key-file.ts';
import { nonEmpty } from './flags.ts';
import { examples, say, warn } from './output.ts';
import { keyOptions } from './site-flags.ts';

export function addKey(program: Command): void {
  const command = program
    .command('key')
    .description(`print the signing key, as for ${KEY_VARIABLE}, and make it if there is none`)
    .option('--key <file>', 'where it is kept', nonEmpty, DEFAULT_KEY_PATH)
    .option('--public', 'print only its public half, which is no secret')
    .addHelpText('after', examples('key', 'key --key staging.pem', 'key --public'))
    .action(async (flags: { public?: true }) => {
      const { keyPath, key } = keyOptions(command);
      const { signer, pem, isNew } = await loadKey(keyPath, warn, key);
      if (isNew) say(newKeyNotice(keyPath));
      console.log(flags.public ? signer.publicKey : pem.trimEnd());
    });
}
