import type { Command } from 'commander';
import { RANGES, SERVE_DEFAULTS, type ServeOptions } from '../gateway/options.ts';
import { SCHEME_NAMES } from '../schemes/table.ts';
import { addListenFlags, addSetting, listenOptions, nonEmpty, wholeNumber } from './flags.ts';
import { say, warn } from './output.ts';

interface SiteFlags {
  scheme?: string;
  essential?: string[];
  set?: ServeOptions['settings'];
  ttl: number;
  mustRevalidate?: true;
  frame: boolean;
  key: string;
  originDelay: number;
  originTimeout: number;
}

/** The flags of every command that serves a folder. */
export function addSiteFlags(command: Command, keyPath = SERVE_DEFAULTS.keyPath): Command {
  const { port, scheme, ttlSeconds, originDelayMs, originTimeoutMs } = SERVE_DEFAULTS;
  return addListenFlags(command, port)
    .option('--scheme <name>', `caching scheme: ${SCHEME_NAMES.join(', ')} (default: ${scheme})`)
    .option('--set <key=value>', 'a setting of the scheme; repeat for more', addSetting)
    .option(
      '--ttl <seconds>',
      'how long a copy is fresh',
      wholeNumber(RANGES.ttlSeconds),
      ttlSeconds,
    )
    .option(
      '--essential <path>',
      'a path for every phone to hold, which may end in *; repeat for more',
      (path, paths: string[] = []) => [...paths, path],
    )
    .option('--must-revalidate', 'never show an expired copy, even with the origin gone')
    .option('--no-frame', 'show pages with no host frame, as suits a single-page app')
    .option('--key <file>', 'Ed25519 signing key, made if missing', nonEmpty, keyPath)
    .option(
      '--origin-delay <ms>',
      "the neighbours' head start before the origin is asked",
      wholeNumber(RANGES.originDelayMs),
      originDelayMs,
    )
    .option(
      '--origin-timeout <ms>',
      'how long the origin may be silent before it counts as down',
      wholeNumber(RANGES.originTimeoutMs),
      originTimeoutMs,
    );
}

export function siteOptions(command: Command, folder: string): ServeOptions {
  const flags = command.opts<SiteFlags>();
  return {
    folder,
    ...listenOptions(command),
    scheme: flags.scheme,
    settings: flags.set,
    essential: flags.essential,
    ttlSeconds: flags.ttl,
    mustRevalidate: flags.mustRevalidate,
    frame: flags.frame,
    keyPath: flags.key,
    originDelayMs: flags.originDelay,
    originTimeoutMs: flags.originTimeout,
    onWarning: warn,
  };
}

export const reportCatalogue: NonNullable<ServeOptions['onCatalogue']> = ({ signed }) => {
  const { number, records } = signed.content;
  const count = records.filter((record) => record.status === 200).length;
  say(`Signed ${count} ${count === 1 ? 'document' : 'documents'} as catalogue ${number}.`);
};
