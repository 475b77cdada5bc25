import type { Command } from 'commander';
import {
  seed,
  SEED_LINKS,
  SEED_PORTS,
  type SeedAddresses,
  type SeedOptions,
  type SeedStatus,
} from '../server/seed/index.ts';
import { nonEmpty, wholeNumber } from './flags.ts';
import {
  addLogFlag,
  counted,
  examples,
  isLoggingJson,
  qrPicture,
  runUntilStopped,
  say,
  sizeOf,
  warn,
} from './output.ts';
import { addStatusFlag, showStatusPage } from './server-flags.ts';

function report(status: SeedStatus): void {
  const { documents, missing, bytes, links, uplink } = status;
  const held = `${counted(documents, 'document')} (${sizeOf(bytes)})${missing > 0 ? `, ${missing} missing` : ''}`;
  say(
    `Holding ${held}, with ${counted(links, 'link')}. The origin ${uplink ? 'answers' : 'does not answer'}.`,
    status,
  );
}

function announce(found: SeedAddresses): void {
  const { addresses, link, poster } = found;
  if (addresses.length === 0) return;
  say(`Phones can dial this seed at ${addresses.join(' and ')}`, found);
  say(`Visitors who have opened the site before can join with ${link}`);
  if (process.stderr.isTTY && !isLoggingJson()) console.error(qrPicture(link));
  if (poster) say(`Print its poster: ${poster}`);
}

export function addSeed(program: Command): void {
  const command = program
    .command('seed')
    .description('run a peer that keeps the whole site on disk, for a computer at the venue')
    .argument('<url>', 'the site, as visitors open it', nonEmpty)
    .option('--store <dir>', 'where to keep it (default: in .hopcache/seeds)', nonEmpty)
    .option(
      '--max-links <number>',
      'visitors linked at once',
      wholeNumber(SEED_LINKS.range),
      SEED_LINKS.usual,
    )
    .option('--zone <name>', 'the part of the venue that it is in, as on a poster', nonEmpty)
    .option(
      '--port <number>',
      'the UDP port that phones dial (default: as before, or 7441)',
      wholeNumber(SEED_PORTS),
    )
    .option(
      '--host <address>',
      'the IPv4 address to listen on and give out (default: all)',
      nonEmpty,
    )
    .option('--title <text>', 'the heading of its poster', nonEmpty)
    .option('--wifi <name>', 'the Wi-Fi that its poster says to join', nonEmpty);
  addLogFlag(addStatusFlag(command))
    .addHelpText(
      'after',
      examples(
        'seed https://event.example.org/',
        'seed https://example.org/event/ --store /var/lib/hopcache --log json',
      ),
    )
    .action(async (url: string, flags: Omit<SeedOptions, 'url'>) => {
      const running = await seed({
        ...flags,
        url,
        onAddresses: announce,
        onStatus: report,
        onWarning: warn,
      });
      showStatusPage(command, running.statusUrl);
      await runUntilStopped(running);
    });
}
