import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { SiteConfig } from '../../content/site-config.ts';
import { OWN_PATHS } from '../../content/paths.ts';
import { CONFIG_NAME } from '../config/config-file.ts';
import type { Warn } from '../failure.ts';
import { loadKey, type PublisherKey } from '../keys/key-file.ts';
import { SERVE_DEFAULTS, type PublishOptions } from '../config/options.ts';
import { loadOwnFiles, type OwnFiles } from './own-files.ts';
import { packageRoot } from '../files/package-root.ts';
import { Publisher, type PublisherOptions } from './publisher.ts';
import { Scanner, type ScannerOptions } from './scanner.ts';
import { siteConfig } from '../config/site-options.ts';
import { importingWorkerIn } from './site-worker.ts';
import { rosterReader } from '../staff/configured.ts';
import { Office } from '../staff/office.ts';
import { ThirdPartyCopies } from './third-party.ts';
import type { FoundFile } from '../files/walk.ts';
import { workFolderOf } from '../files/work-folder.ts';

const ROUTES = [
  'catalogue',
  'head',
  'signaling',
  'bulletins',
  'health',
  'metrics',
  'poster',
] as const;

/** How `serve` and `build` differ. */
export interface Placement
  extends
    Pick<ScannerOptions, 'base' | 'isLeftOut' | 'onUnreadable'>,
    Pick<PublisherOptions, 'previous' | 'onCatalogue' | 'snapshot'> {
  /** A live site has none. */
  folder: string | undefined;
  isStatic?: true;
  secrets?: Buffer[] | undefined;
}

export interface Publication {
  publisher: Publisher;
  ownFiles: OwnFiles;
  office: Office;
}

export const keyOf = (options: PublishOptions, warn: Warn): Promise<PublisherKey> =>
  loadKey(options.keyPath ?? SERVE_DEFAULTS.keyPath, warn, options.key);

/** All that a site is published with. Nothing is hashed or signed until `publisher.refresh()`. */
export async function preparePublication(
  options: PublishOptions,
  { signer, secrets }: PublisherKey,
  placement: Placement,
  warn: Warn,
): Promise<Publication> {
  const { keyPath = SERVE_DEFAULTS.keyPath } = options;
  const { folder, isStatic } = placement;
  const worker =
    options.worker ?? (folder === undefined ? undefined : await importingWorkerIn(folder));
  const config: Omit<SiteConfig, 'precache'> = {
    ...siteConfig(signer.publicKey, options),
    isStatic,
    isLive: folder === undefined || undefined,
  };
  const assetsFolder = options.assetsFolder ?? join(packageRoot(), 'dist');
  const ownWorker =
    worker !== undefined && folder !== undefined ? { folder, name: worker } : undefined;
  const ownFiles = await loadOwnFiles(assetsFolder, config, ownWorker);
  const office = await Office.open(
    keyPath,
    signer.publicKey,
    warn,
    rosterReader(keyPath, signer, options.staff),
  );

  const isBuilt = folder !== undefined && existsSync(join(folder, OWN_PATHS.written));
  const isLeftOut = (found: FoundFile): boolean =>
    [`/${CONFIG_NAME}`, `/${worker}`].includes(found.name) ||
    // What an earlier build added is made anew.
    (isBuilt &&
      [`/${OWN_PATHS.folder}`, `/${OWN_PATHS.worker}`].some((own) => found.name.startsWith(own))) ||
    (placement.isLeftOut?.(found) ?? false);
  const ownPaths = [
    ...ROUTES.map((name) => OWN_PATHS[name]),
    OWN_PATHS.written,
    OWN_PATHS.worker,
    ...ownFiles.files.map(({ path }) => path),
  ];
  const scanner =
    folder === undefined
      ? undefined
      : new Scanner({
          ...placement,
          folder,
          keyPath,
          secrets: [...secrets, ...(placement.secrets ?? [])],
          reserved: new Set(ownPaths.map((path) => `/${path}`)),
          isLeftOut,
          onProgress: options.onProgress,
          warn,
        });
  const workFolder = workFolderOf(keyPath);
  const publisher = new Publisher({
    ...placement,
    scanner,
    thirdParty: new ThirdPartyCopies({ ...options, workFolder, isStrict: isStatic ?? false, warn }),
    site: options,
    signer,
    keyPath,
    staff: () => office.staff,
    warn,
  });
  return { publisher, ownFiles, office };
}
