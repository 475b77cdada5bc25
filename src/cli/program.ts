import { Command, CommanderError } from 'commander';
import { GatewayError } from '../gateway/failure.ts';
import { packageVersion } from '../gateway/package-root.ts';
import { SettingError } from '../schemes/settings.ts';
import { addDemo } from './demo.ts';
import { examples, say } from './output.ts';
import { addServe } from './serve.ts';
import { addSignal } from './signal.ts';

const EXIT = { done: 0, failed: 1, wrongCall: 2 } as const;

function createProgram(): Command {
  const program = new Command('hopcache')
    .description("Keeps a website working in a crowd when the crowd's internet does not.")
    .version(packageVersion())
    .exitOverride()
    .configureOutput({
      outputError(text) {
        const cause = text.replace(/^error: /, '').trim();
        say(`${cause}${/[.)]$/.test(cause) ? '' : '.'} See --help.`);
      },
    })
    .addHelpText('after', examples('demo', 'serve ./site', 'serve --help'));
  for (const add of [addServe, addSignal, addDemo]) add(program);
  return program;
}

/** Resolves to the exit status. Only a fault in Hopcache itself rejects, and so shows a stack. */
export async function run(args: string[]): Promise<number> {
  try {
    await createProgram().parseAsync(args, { from: 'user' });
    return EXIT.done;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.wrongCall;
    if (!(error instanceof GatewayError || error instanceof SettingError)) throw error;
    say(error.message);
    return error instanceof SettingError ? EXIT.wrongCall : EXIT.failed;
  }
}
