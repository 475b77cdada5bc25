import { InvalidArgumentError, type Command } from 'commander';
import { CONFIG_NAME, configIn, overConfig, readConfig } from '../server/config/config-file.ts';
import { PRESET_NAMES } from '../server/config/presets.ts';
import { KEY_VARIABLE } from '../server/keys/key-file.ts';
import {
  RANGES,
  SERVE_DEFAULTS,
  type PublishOptions,
  type ServeOptions,
} from '../server/config/options.ts';
import { describeUses } from '../server/publish/third-party.ts';
import { SCHEME_NAMES } from '../schemes/table.ts';
import { addSetting, nonEmpty, repeated, wholeNumber } from './flags.ts';
import { counted, say, warn } from './output.ts';
import { showFileProgress } from './progress.ts';

type IceServer = NonNullable<PublishOptions['iceServers']>[number];

interface SiteFlags extends Pick<
  PublishOptions,
  | 'scheme'
  | 'essential'
  | 'exclude'
  | 'share'
  | 'thirdParty'
  | 'mustRevalidate'
  | 'fallback'
  | 'worker'
  | 'remove'
  | 'offlinePage'
  | 'public'
  | 'preset'
  | 'crawlLimit'
  | 'originHost'
> {
  config?: string;
  set?: PublishOptions['settings'];
  ttl?: number;
  frame: boolean;
  alwaysFrame?: true;
  key: string;
  signal?: string[];
  ice?: IceServer[];
  seedAddress?: string[];
  siteAddress?: string[];
  ignoreCookie?: string[];
  sessionCookie?: string[];
  ignoreParam?: string[];
  language?: string[];
  originDelay?: number;
  originTimeout?: number;
}

function addIceServer(text: string, servers: IceServer[] = []): IceServer[] {
  const [, kind, username, credential, place] =
    /^((?:stun|turn)s?):(?:\/\/)?(?:([^:]+):(.+)@)?([^@]+)$/i.exec(text) ?? [];
  if (!kind || (/^turn/i.test(kind) && !username)) {
    throw new InvalidArgumentError('Write it as stun:host:3478 or turn:user:password@host:3478.');
  }
  return [...servers, { urls: `${kind}:${place}`, ...(username && { username, credential }) }];
}

/** The flags of every command that publishes a site. */
export function addSiteFlags(command: Command, keyPath: string = SERVE_DEFAULTS.keyPath): Command {
  const { scheme, ttlSeconds, originDelayMs, originTimeoutMs } = SERVE_DEFAULTS;
  const more = 'repeat for more';
  return command
    .option('--config <file>', `settings, which flags outweigh (default: ${CONFIG_NAME})`, nonEmpty)
    .option(
      '--key <file>',
      `Ed25519 signing key, made if missing; or set ${KEY_VARIABLE}`,
      nonEmpty,
      keyPath,
    )
    .option(
      '--ttl <seconds>',
      `how long a copy is fresh (default: ${ttlSeconds})`,
      wholeNumber(RANGES.ttlSeconds),
    )
    .option('--must-revalidate', 'never show an expired copy, even with the origin gone')
    .option(
      '--essential <path>',
      `a path for every phone to hold, which may end in *; ${more}`,
      repeated,
    )
    .option(
      '--exclude <path>',
      `a path to serve but not share, which may end in *; ${more}`,
      repeated,
    )
    .option(
      '--share <path>',
      `a path to share though it looks private, which may end in *; ${more}`,
      repeated,
    )
    .option('--third-party <url>', `a URL on another host to sign and share; ${more}`, repeated)
    .option(
      '--signal <url>',
      `a signalling server, or "self" for the site's own; ${more}`,
      repeated,
    )
    .option('--ice <url>', `stun:host:port or turn:user:password@host:port; ${more}`, addIceServer)
    .option('--seed-address <address>', `a seed to dial, as it prints it; ${more}`, repeated)
    .option('--site-address <url>', `one of the URLs at which this is one site; ${more}`, repeated)
    .option('--no-frame', 'show pages with no host frame, as suits a single-page app')
    .option('--always-frame', 'use the frame even with nobody near, to try your site in it')
    .option('--fallback <path>', "the page for a single-page app's routes, such as /", nonEmpty)
    .option('--offline-page <path>', 'your own page for one that cannot be had', nonEmpty)
    .option('--worker <name>', "the site's own worker, which uses hopcache/sw", nonEmpty)
    .option('--scheme <name>', `caching scheme: ${SCHEME_NAMES.join(', ')} (default: ${scheme})`)
    .option('--set <key=value>', `a setting of the scheme; ${more}`, addSetting)
    .option(
      '--origin-delay <ms>',
      `the neighbours' head start before the origin is asked (default: ${originDelayMs})`,
      wholeNumber(RANGES.originDelayMs),
    )
    .option(
      '--origin-timeout <ms>',
      `how long the origin may be silent before it counts as down (default: ${originTimeoutMs})`,
      wholeNumber(RANGES.originTimeoutMs),
    )
    .option(
      '--remove',
      "the kill switch: remove the worker and its data from every visitor's browser",
    );
}

/** The flags of every command that reads a live site. */
export function addLiveFlags(command: Command): Command {
  const more = 'repeat for more';
  return command
    .option(
      '--public <path>',
      `of a live site: a path that anyone may see, which may end in *; ${more}`,
      repeated,
    )
    .option('--preset <name>', `what is public on a site of this kind: ${PRESET_NAMES.join(', ')}`)
    .option('--session-cookie <name>', `a cookie that signs a visitor in; ${more}`, repeated)
    .option('--ignore-param <name>', `a query parameter that chooses no page; ${more}`, repeated)
    .option(
      '--language <tag>',
      `a language that the site answers in, its default first; ${more}`,
      repeated,
    )
    .option(
      '--crawl-limit <number>',
      `the most pages and files to read (default: ${SERVE_DEFAULTS.crawlLimit})`,
      wholeNumber(RANGES.crawlLimit),
    )
    .option('--origin-host <name>', 'the name that the live site knows itself by', nonEmpty);
}

/** The variable stands for the key's file, unless `--key` names one. */
export function keyOptions(command: Command): { keyPath: string; key: string | undefined } {
  const isNamed = command.getOptionValueSource('key') !== 'default';
  return {
    keyPath: command.getOptionValue('key') as string,
    key: isNamed ? undefined : process.env[KEY_VARIABLE],
  };
}

/** `isOwnSite` is false for the demo, which must take neither a real site's key nor its config. */
export function siteOptions(command: Command, isOwnSite = true): PublishOptions {
  const flags = command.opts<SiteFlags>();
  const { scheme, essential, exclude, thirdParty, mustRevalidate, fallback, worker, remove } =
    flags;
  const usual = isOwnSite && flags.config === undefined ? configIn('.') : {};
  return overConfig(flags.config === undefined ? usual : readConfig(flags.config), {
    ...{ scheme, essential, exclude, thirdParty, mustRevalidate, fallback, worker, remove },
    share: flags.share,
    settings: flags.set,
    ttlSeconds: flags.ttl,
    frame: flags.frame ? flags.alwaysFrame && 'always' : false,
    signaling: flags.signal,
    iceServers: flags.ice,
    seeds: flags.seedAddress,
    siteAddresses: flags.siteAddress,
    ignoreCookies: flags.ignoreCookie,
    offlinePage: flags.offlinePage,
    public: flags.public,
    preset: flags.preset,
    sessionCookies: flags.sessionCookie,
    ignoreParams: flags.ignoreParam,
    languages: flags.language,
    crawlLimit: flags.crawlLimit,
    originHost: flags.originHost,
    originDelayMs: flags.originDelay,
    originTimeoutMs: flags.originTimeout,
    keyPath: flags.key,
    key: isOwnSite ? keyOptions(command).key : undefined,
    onProgress: showFileProgress(),
    onThirdParty: (uses) => describeUses(uses).forEach((line) => say(line)),
    onWarning: warn,
  } satisfies PublishOptions);
}

export const reportCatalogue: NonNullable<ServeOptions['onCatalogue']> = ({ signed }) => {
  const { number, records, live } = signed.content;
  const documents = records.filter((record) => record.status === 200).length;
  if (live && documents === 0) return;
  say(`Signed ${counted(documents, 'document')} as catalogue ${number}.`, {
    catalogue: number,
    documents,
  });
};
