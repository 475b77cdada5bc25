import type { Command } from 'commander';
import { SERVE_DEFAULTS } from '../server/config/options.ts';
import {
  addStaff,
  listStaff,
  revokeStaff,
  TOPICS,
  type StaffMember,
  type StaffOptions,
} from '../server/staff/index.ts';
import { nonEmpty } from './flags.ts';
import { examples, qrPicture, say, warn } from './output.ts';
import { parseUntil } from './staff-until.ts';

const EXAMPLES = [
  'staff add <key> --name "Info desk" --until 8h',
  'staff list',
  'staff revoke "Info desk"',
];

const timeOf = (until: number): string => new Date(until).toISOString().replace(/\.\d+Z/, 'Z');

const optionsOf = (command: Command): StaffOptions => ({
  keyPath: command.opts<{ key: string }>().key,
  onWarning: warn,
});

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
      console.log(`Code: ${code}`);
    });

  const revoke = subcommand(
    'revoke <staff-key-or-name>',
    'end a delegation, and remove its bulletins',
  ).action(async (who: string) => {
    const { name } = await revokeStaff(who, optionsOf(revoke));
    say(`Revoked ${name}. Its bulletins go from each phone that gets the next catalogue.`);
  });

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
