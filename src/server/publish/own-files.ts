import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { PageConfig, SiteConfig } from '../../content/site-config.ts';
import { SCHEME_NAMES } from '../../schemes/table.ts';
import { documentPath, OWN_PATHS } from '../../content/paths.ts';
import { causeOf, GatewayError } from '../failure.ts';
import { hopcacheIn, IMPORT_LINE } from './site-worker.ts';
import { toolFiles } from './tool-pages.ts';
import { digestOf } from '../http/representation.ts';

/** The part of Vite's build manifest that says what reaches what. */
type Manifest = Record<string, Chunk>;
interface Chunk {
  file: string;
  imports?: string[];
  dynamicImports?: string[];
  css?: string[];
  assets?: string[];
}

export interface OwnFile {
  /** From the site's root, with no leading slash. */
  path: string;
  bytes: Buffer;
  /** Its name has a hash of its content. */
  immutable: boolean;
  /** Every page runs it. */
  isFirst?: boolean;
  /** Only a dialog needs it. */
  isLast?: boolean;
  /** Only one of Hopcache's own pages needs it. */
  isOptional?: boolean;
  /** As the build compressed it, if it did. */
  readBrotli?(): Promise<Buffer | undefined>;
}

export interface OwnFiles {
  files: OwnFile[];
  /** Hopcache's worker or the site's own, with the configuration put at its head. */
  worker: { path: string; read(hasParts: boolean): Promise<OwnFile> };
}

const START = 'src/browser/page/start.ts';
const DIALOGS = ['pairing/element', 'badge/check/element', 'announcements/show'].map(
  (name) => `src/browser/page/ui/${name}.ts`,
);

/** What the page script can load, less the schemes that this site does not use. */
function reachableFiles(manifest: Manifest, scheme: string, leftOut: string[] = []): string[] {
  const unused = SCHEME_NAMES.filter((name) => name !== scheme).flatMap((name) => [
    `src/schemes/${name}.ts`,
    `src/schemes/${name}/index.ts`,
  ]);
  const isEntry = (chunk: Chunk): boolean => OWN_PATHS.folder + chunk.file === OWN_PATHS.page;
  const reached = new Set(Object.values(manifest).filter(isEntry));
  if (reached.size === 0) throw new Error('the manifest lists no page script');
  for (const { imports = [], dynamicImports = [] } of reached) {
    for (const key of [
      ...imports,
      ...dynamicImports.filter((each) => ![...unused, ...leftOut].includes(each)),
    ]) {
      if (manifest[key]) reached.add(manifest[key]);
    }
  }
  const files = [...reached].flatMap(({ file, css = [], assets = [] }) => [file, css, assets]);
  return [...new Set(files.flat())].sort();
}

async function pageFiles(
  assetsFolder: string,
  scheme: string,
  config: PageConfig,
): Promise<OwnFile[]> {
  const read = (name: string): Promise<Buffer> => readFile(join(assetsFolder, 'page', name));
  const manifest = JSON.parse((await read('manifest.json')).toString()) as Manifest;
  const settings = JSON.stringify(config);
  const head = Buffer.from(settings === '{}' ? '' : `self.HOPCACHE_PAGE=${settings};\n`);
  const early = reachableFiles(manifest, scheme, DIALOGS);
  const first = reachableFiles(
    manifest,
    scheme,
    Object.keys(manifest).filter((key) => key !== START),
  );
  return Promise.all(
    reachableFiles(manifest, scheme).map(async (name) => {
      const path = OWN_PATHS.folder + name;
      const [bytes, immutable] = [await read(name), path !== OWN_PATHS.page];
      if (!immutable) return { path, bytes: Buffer.concat([head, bytes]), immutable };
      return {
        path,
        bytes,
        immutable,
        isFirst: first.includes(name),
        isLast: !early.includes(name),
        readBrotli: () => read(`${name}.br`).catch(() => undefined),
      };
    }),
  );
}

/** A directive counts only at the very start, and a worker that was built before has a head already. */
function headed(path: string, script: Buffer, config: SiteConfig): OwnFile {
  const [opening = '', directive = ''] =
    /^(?:\xef\xbb\xbf)?(["']use strict["'];)?(?:self\.HOPCACHE=.*\n)?/.exec(
      script.toString('latin1'),
    ) ?? [];
  const head = Buffer.from(`${directive}self.HOPCACHE=${JSON.stringify(config)};\n`);
  return { path, bytes: Buffer.concat([head, script.subarray(opening.length)]), immutable: false };
}

/** The page script, its chunks and the worker. The same build and config give the same bytes. */
export async function loadOwnFiles(
  assetsFolder: string,
  settings: Omit<SiteConfig, 'precache'>,
  siteWorker?: { folder: string; name: string },
): Promise<OwnFiles> {
  const { scheme, isRemoved } = settings;
  const [files, script, verifier] = await Promise.all([
    pageFiles(assetsFolder, scheme, { hasOwnWorker: siteWorker && true, isRemoved }),
    readFile(join(assetsFolder, settings.isLive ? 'live-worker' : 'worker', 'worker.js')),
    readFile(join(assetsFolder, 'verifier', 'verifier.js')),
  ]).catch((error: unknown) => {
    throw new GatewayError(
      'not-built',
      `Cannot read Hopcache's browser files in ${assetsFolder}: ${causeOf(error)}. ` +
        'Run "npm run build" in its checkout, or install it again.',
    );
  });

  for (const tool of ['desk', 'rehearsal'] as const)
    files.push(...(await toolFiles(assetsFolder, tool)));
  const precache = files.map(({ path, bytes, immutable, isFirst, isLast, isOptional }) => ({
    url: documentPath(path),
    revision: immutable ? null : digestOf(bytes),
    ...(isFirst && { isFirst }),
    ...(isLast && { isLast }),
    ...(isOptional && { isOptional }),
  }));
  const config = { ...settings, precache };
  files.push({ path: OWN_PATHS.verifier, bytes: verifier, immutable: false });
  // What a seed needs in order to join.
  files.push({
    path: OWN_PATHS.site,
    bytes: Buffer.from(JSON.stringify(settings)),
    immutable: false,
  });
  const path = siteWorker?.name ?? OWN_PATHS.worker;
  const location = siteWorker && join(siteWorker.folder, path);
  const read = async (hasParts: boolean): Promise<OwnFile> =>
    headed(path, location ? await readFile(location) : script, {
      ...config,
      ...(hasParts && { hasParts }),
    });
  await read(false).catch((error: unknown) => {
    throw new GatewayError(
      'folder',
      `Cannot read the worker ${location}: ${causeOf(error)}. Build it first.`,
    );
  });
  const kind = siteWorker && (await hopcacheIn(siteWorker.folder, path));
  if (siteWorker && !kind && !isRemoved) {
    throw new GatewayError(
      'folder',
      `The worker ${location} has no Hopcache in it, so nothing would be shared. Add ` +
        `${IMPORT_LINE} to it, or a HopcacheStrategy from hopcache/sw.`,
    );
  }
  if (kind === 'imported')
    files.push({ path: OWN_PATHS.importedWorker, bytes: script, immutable: false });
  return { files, worker: { path, read } };
}
