import { readFile, rm } from 'node:fs/promises';
import { dirname, join, sep } from 'node:path';
import { SettingError } from '../../schemes/settings.ts';
import { openCatalogue, type Catalogue } from '../../content/catalogue.ts';
import type { PublicKey } from '../../content/keys.ts';
import { OWN_PATHS } from '../../content/paths.ts';
import { causeOf, GatewayError, warnOnce, type Warn } from '../failure.ts';
import { SERVE_DEFAULTS, type PublishOptions } from '../config/options.ts';
import { keyOf, preparePublication } from '../publish/publication.ts';
import type { Publisher } from '../publish/publisher.ts';
import { matches } from '../../content/path-patterns.ts';
import { checkSiteOptions } from '../config/site-rules.ts';
import { checkFolder } from '../files/walk.ts';
import { checkFolderOptions, isUrl } from '../config/source.ts';
import { folderFromOrigin, FOR_A_FOLDER } from './from-origin.ts';
import { contentsOf } from './contents.ts';
import { checkPlaces } from './places.ts';
import { recover, replaceOutput } from './stage.ts';

export interface BuildOptions extends PublishOptions {
  /** The static site, or the URL of a live one to take a snapshot of. */
  folder: string;
  out: string;
  /** The site's path on its host, such as `/event/`. Without it, the copy works under any. */
  base?: string;
  /** Lets `out` be `folder` itself, as for a bundler's output. */
  isInPlace?: boolean;
  /** Called if there was no key, with the path of the one that has been made. */
  onNewKey?(path: string): void;
  /** Ends the build early, and leaves the last output as it was. */
  signal?: AbortSignal;
}

export interface Build {
  publicKey: PublicKey;
  catalogue: Catalogue;
  files: number;
  bytes: number;
  /** Those that differ from the last output's. */
  changedFiles: number;
}

function baseOf({ base, fallback }: BuildOptions): string | undefined {
  // A page that answers for routes of any depth cannot name the script by a relative path.
  if (base === undefined) return fallback === undefined ? undefined : '/';
  if (/^\/(?!\/)[^?#"'<>\\]*$/.test(base))
    return new URL(base.replace(/\/?$/, '/'), 'http://host').pathname;
  throw new SettingError(`base cannot be "${base}". It must be a path, such as /event/.`);
}

async function catalogueIn(
  out: string,
  site: PublicKey,
  warn: Warn,
): Promise<Catalogue | undefined> {
  const text = await readFile(join(out, OWN_PATHS.catalogue), 'utf8').catch(() => '');
  const catalogue = await openCatalogue(site, text);
  if (catalogue === 'bad-signature') {
    warn(
      'The last build had another key. Visitors take up this one when they next reach the host.',
    );
  }
  return typeof catalogue === 'string' ? undefined : catalogue;
}

/** Only Apache obeys such a file, so the publisher must say what becomes of its folder. */
function checkGuards({ accessFiles }: Publisher, { exclude = [], share = [] }: BuildOptions): void {
  const named = [...exclude, ...share].filter((pattern) => pattern.endsWith('*'));
  for (const { folder, isGuard } of accessFiles) {
    if (!isGuard || folder === '/' || named.some((pattern) => matches(pattern, folder))) continue;
    throw new GatewayError(
      'folder',
      `${folder}.htaccess protects its folder, which most static hosts would serve to anyone. ` +
        `Move the folder away, or, if your host is Apache, add --exclude "${folder}*" to copy it ` +
        'unshared with that file. Nothing was written.',
    );
  }
}

/** A roster that is only beside the key does not go with the key to CI. */
function warnOfStaff(
  next: Catalogue,
  last: Catalogue | undefined,
  { staff = [] }: BuildOptions,
  warn: Warn,
): void {
  const keysOf = (catalogue: Catalogue | undefined): string[] => {
    const { delegations = [], revoked = [] } = catalogue?.signed.content.staff ?? {};
    return [...delegations.map(({ content }) => content), ...revoked].map(({ key }) => key);
  };
  if (keysOf(last).some((key) => !keysOf(next).includes(key)))
    warn(
      'The last build had staff phones that this one lacks. List them under "staff" in the config, revoked ones too.',
    );
  else if (
    staff.length > 0 &&
    keysOf(next).some((key) => !staff.some((entry) => entry.key === key))
  )
    warn(
      'Some staff phones are not in the config, so a build elsewhere would drop them. Run "hopcache staff save".',
    );
}

/** Writes a signed copy of a folder or a live site, for any static host. Rejects as `serve` does. */
export async function build(given: BuildOptions): Promise<Build> {
  checkSiteOptions(given);
  if (!isUrl(given.folder)) return buildFolder(given);
  const { keyPath = SERVE_DEFAULTS.keyPath, onWarning = console.warn } = given;
  checkPlaces({ ...given, keyPath, folder: dirname(keyPath) });
  const folder = await folderFromOrigin(given.folder, { ...given, keyPath }, warnOnce(onWarning));
  return buildFolder({ ...given, ...FOR_A_FOLDER, folder }).finally(() =>
    rm(folder, { recursive: true, force: true }),
  );
}

async function buildFolder(given: BuildOptions): Promise<Build> {
  const options = { ...given, signaling: given.signaling ?? [] };
  const { folder, keyPath = SERVE_DEFAULTS.keyPath, signal } = options;
  const warn = warnOnce(options.onWarning ?? console.warn);
  checkFolderOptions(options);
  const base = baseOf(options);
  await checkFolder(folder);
  const out = checkPlaces({ ...options, keyPath });
  recover(out);

  const key = await keyOf(options, warn);
  if (key.isNew) options.onNewKey?.(keyPath);
  const { publicKey } = key.signer;
  const onProgress: BuildOptions['onProgress'] = (progress) => {
    signal?.throwIfAborted();
    options.onProgress?.(progress);
  };
  const previous = await catalogueIn(out, publicKey, warn);
  const { publisher, ownFiles } = await preparePublication(
    { ...options, onProgress },
    key,
    {
      folder,
      base,
      isStatic: true,
      previous,
      isLeftOut: ({ location }) => !options.isInPlace && location.startsWith(out + sep),
      onUnreadable(name, error) {
        signal?.throwIfAborted();
        throw new GatewayError(
          'folder',
          `Cannot read ${name}: ${causeOf(error)}. Nothing was written.`,
        );
      },
    },
    warn,
  );
  await publisher.refresh();
  const { catalogue, files } = publisher;
  if (![...files.keys()].some((name) => !name.startsWith(`/${OWN_PATHS.thirdParty}`))) {
    throw new GatewayError('folder', `${folder} has no files to publish. Nothing was written.`);
  }
  checkGuards(publisher, options);
  warnOfStaff(catalogue, previous, options, warn);
  if (!publisher.find('/')) warn(`${folder} has no index.html, so the site has no home page.`);
  if (options.signaling.length === 0 && !options.remove) {
    warn('With no --signal, visitors can link only by QR code. See "hopcache signal --help".');
  }

  const contents = await contentsOf(publisher, ownFiles, options.remove ?? false);
  const changedFiles = await replaceOutput(out, contents, { ...options, onProgress });
  const bytes = [...contents.values()].reduce((sum, { size }) => sum + size, 0);
  return { publicKey, catalogue, files: contents.size, bytes, changedFiles };
}
