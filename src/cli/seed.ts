import type { Command } from 'commander';
import { seed, SEED_LINKS, type SeedStatus } from '../server/seed/index.ts';
import { nonEmpty, wholeNumber } from './flags.ts';
import { addLogFlag, counted, examples, runUntilStopped, say, sizeOf, warn } from './output.ts';

function report(status: SeedStatus): void {
  const { documents, missing, bytes, links, uplink } = status;
  const held = `${counted(documents, 'document')} (${sizeOf(bytes)})${missing > 0 ? `, ${missing} missing` : ''}`;
  say(
    `Holding ${held}, with ${counted(links, 'link')}. The origin ${uplink ? 'answers' : 'does not answer'}.`,
    status,
  );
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
    .option('--zone <name>', 'the part of the venue that it is in, as on a poster', nonEmpty);
  addLogFlag(command)
    .addHelpText(
      'after',
      examples(
        'seed https://event.example.org/',
        'seed https://example.org/event/ --store /var/lib/hopcache --log json',
      ),
    )
    .action(async (url: string, flags: { store?: string; maxLinks: number; zone?: string }) => {
      await runUntilStopped(await seed({ ...flags, url, onStatus: report, onWarning: warn }));
    });
}
