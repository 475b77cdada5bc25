import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { staffKeyIn } from '../content/staff/enrolment.ts';
import { CONFIG_NAME, readConfig } from '../server/config/config-file.ts';
import type { SiteOptions } from '../server/config/site-options.ts';
import { causeOf, GatewayError } from '../server/failure.ts';
import { writeWhole } from '../server/files/write-whole.ts';
import { SERVE_DEFAULTS } from '../server/config/options.ts';
import {
  addStaff,
  listStaff,
  revokeStaff,
  staffEntries,
  TOPICS,
  type StaffMember,
  type StaffOptions,
} from '../server/staff/index.ts';
import { nonEmpty } from './flags.ts';
import { counted, examples, qrPicture, say, warn } from './output.ts';
import { keyOptions } from './site-flags.ts';
import { parseUntil } from './times.ts';

const EXAMPLES = [
  'staff add <key> --name "Info desk" --until 8h',
  'staff list',
  'staff save',
  'staff revoke "Info desk"',
];

const timeOf = (until: number): string => new Date(until).toISOString().replace(/\.\d+Z/, 'Z');

const configPathOf = (command: Command): string =>
  command.opts<{ config?: string }>().config ?? CONFIG_NAME;

function optionsOf(command: Command): StaffOptions {
  const path = configPathOf(command);
  const { staff } =
    path === CONFIG_NAME && !existsSync(path) ? ({} as SiteOptions) : readConfig(path);
  return { ...keyOptions(command), staff, onWarning: warn };
}

/** Writes the roster into the config, and leaves its other keys as they are. */
async function saveRoster(command: Command): Promise<void> {
  const path = configPathOf(command);
  const staff = await staffEntries(optionsOf(command));
  const config = { ...(existsSync(path) && readConfig(path)), staff };
  await writeWhole(path, `${JSON.stringify(config, undefined, 2)}\n`).catch((error: unknown) => {
    throw new GatewayError('staff', `Cannot write ${path}: ${causeOf(error)}.`);
  });
  say(
    `${path} now lists ${counted(staff.length, 'staff phone')}. Commit it, so that every build has them.`,
  );
}

const keepConfigInStep = async (command: Command): Promise<void> =>
  optionsOf(command).staff && saveRoster(command);

/** One key in 64 starts with a hyphen, and would pass for a flag. */
export function withKeyAsArgument(args: string[]): string[] {
  const key = args.find((word) => word.startsWith('-') && staffKeyIn(word) === word);
  if (args[0] !== 'staff' || key === undefined || args.includes('--')) return args;
  return [...args.filter((word) => word !== key), '--', key];
}

export function addStaffCommands(program: Command): void {
  const staff = program
    .command('staff')
    .description('let staff phones publish announcements and session changes, even with no server')
    .addHelpText('after', examples(...EXAMPLES));
  const subcommand = (usage: string, description: string): Command =>
    staff
      .command(usage)
      .description(description)
      .addHelpText(
        'after',
        examples(...EXAMPLES.filter((call) => call.split(' ')[1] === usage.split(' ')[0])),
      )
      .option(
        '--key <file>',
        "the site's signing key, as for serve",
        nonEmpty,
        SERVE_DEFAULTS.keyPath,
      )
      .option(
        '--config <file>',
        `settings, which may list staff (default: ${CONFIG_NAME})`,
        nonEmpty,
      );

  const add = subcommand(
    'add <staff-key>',
    'delegate to the phone that shows this key, or extend its time',
  )
    .requiredOption('--name <name>', 'shown as the author', nonEmpty)
    .requiredOption('--until <time>', 'such as 8h, 2d or 2030-06-21T18:00', (text) =>
      parseUntil(text),
    )
    .option('--topics <list>', 'what it may publish', nonEmpty, TOPICS.join())
    .action(async (key: string, flags: { name: string; until: number; topics: string }) => {
      const topics = flags.topics.split(',').map((topic) => topic.trim()) as StaffMember['topics'];
      const { name, until, code } = await addStaff({ ...flags, key, topics }, optionsOf(add));
      say(
        `${name} may publish until ${timeOf(until)}. If the phone cannot reach the site, give it this code.`,
      );
      if (process.stderr.isTTY) console.error(qrPicture(code));
      await keepConfigInStep(add);
      if (!optionsOf(add).staff)
        say('If you build the site elsewhere, as in CI, run "hopcache staff save".');
      console.log(`Code: ${code}`);
    });

  const revoke = subcommand(
    'revoke <staff-key-or-name>',
    'end a delegation, and remove its bulletins',
  ).action(async (who: string) => {
    const { name } = await revokeStaff(who, optionsOf(revoke));
    say(`Revoked ${name}. Its bulletins go from each phone that gets the next catalogue.`);
    await keepConfigInStep(revoke);
  });

  const save: Command = subcommand(
    'save',
    'put the roster in the config, so that a build in CI keeps it',
  ).action(() => saveRoster(save));

  const list = subcommand('list', "print each phone's key, state, end, topics and name").action(
    async () => {
      const members = await listStaff(optionsOf(list));
      if (members.length === 0) say('This site has no staff.');
      for (const { key, state, until, topics, name } of members) {
        console.log([key, state, timeOf(until), topics.join(), name].join('\t'));
      }
    },
  );
}
