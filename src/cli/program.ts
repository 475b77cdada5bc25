import { Command, CommanderError } from 'commander';
import { FileError } from '../research/batch/read-text.ts';
import { GatewayError } from '../server/failure.ts';
import { packageVersion } from '../server/files/package-root.ts';
import { GuideError, ScheduleError } from '../guide/writer/index.ts';
import { SettingError } from '../schemes/settings.ts';
import { TraceError } from '../research/sim/traces/lines.ts';
import { MachineError } from '../testing/room.ts';
import { addBuild } from './build.ts';
import { addCheck } from './check.ts';
import { addDemo } from './demo.ts';
import { addGuide } from './guide.ts';
import { addKey } from './key.ts';
import { examples, Interrupted, logAs, NotReady, sayFailure } from './output.ts';
import { addSeed } from './seed.ts';
import { addServe } from './serve.ts';
import { addSignal } from './signal.ts';
import { addSim } from './sim.ts';
import { addStaffCommands, withKeyAsArgument } from './staff.ts';

const EXIT = { done: 0, failed: 1, wrongCall: 2 } as const;

/** Errors whose message says all that a person needs. */
const EXPLAINED = [
  GatewayError,
  SettingError,
  FileError,
  TraceError,
  ScheduleError,
  GuideError,
  MachineError,
];

export function createProgram(): Command {
  const program = new Command('hopcache')
    .description("Keeps a website working in a crowd when the crowd's internet does not.")
    .version(packageVersion())
    .exitOverride()
    .hook('preAction', (_program, command) => logAs(command.opts<{ log?: string }>().log))
    .configureOutput({
      outputError(text) {
        const cause = text.replace(/^error: /, '').trim();
        sayFailure(`${cause}${/[.)]$/.test(cause) ? '' : '.'} See --help.`);
      },
    })
    .addHelpText(
      'after',
      examples('demo', 'serve ./site', 'check ./site', 'sim lim-zipf', 'serve --help'),
    );
  for (const add of [
    addServe,
    addBuild,
    addCheck,
    addKey,
    addSignal,
    addSeed,
    addGuide,
    addStaffCommands,
    addSim,
    addDemo,
  ])
    add(program);
  return program;
}

/** Resolves to the exit status. Only a fault in Hopcache itself rejects, and so shows a stack. */
export async function exitStatusOf(work: Promise<unknown>): Promise<number> {
  try {
    await work;
    return EXIT.done;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.wrongCall;
    if (error instanceof NotReady) return EXIT.failed;
    if (error instanceof Interrupted) return error.status;
    if (!EXPLAINED.some((kind) => error instanceof kind)) throw error;
    sayFailure((error as Error).message);
    const isWrongCall =
      error instanceof SettingError || (error instanceof ScheduleError && error.isWrongCall);
    return isWrongCall ? EXIT.wrongCall : EXIT.failed;
  }
}

export const run = (args: string[]): Promise<number> =>
  exitStatusOf(createProgram().parseAsync(withKeyAsArgument(args), { from: 'user' }));
