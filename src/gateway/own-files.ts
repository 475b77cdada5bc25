import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { SiteConfig } from '../mesh/site-config.ts';
import { SCHEME_NAMES } from '../schemes/table.ts';
import { OWN_PATHS } from '../trust/paths.ts';
import { causeOf, GatewayError } from './failure.ts';
import { digestOf } from './representation.ts';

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
}

/** What the page script can load, less the schemes that this site does not use. */
function reachableFiles(manifest: Manifest, scheme: string): string[] {
  const unused = SCHEME_NAMES.filter((name) => name !== scheme).flatMap((name) => [
    `src/schemes/${name}.ts`,
    `src/schemes/${name}/index.ts`,
  ]);
  const isEntry = (chunk: Chunk): boolean => OWN_PATHS.folder + chunk.file === OWN_PATHS.page;
  const reached = new Set(Object.values(manifest).filter(isEntry));
  if (reached.size === 0) throw new Error('the manifest lists no page script');
  for (const { imports = [], dynamicImports = [] } of reached) {
    for (const key of [...imports, ...dynamicImports.filter((each) => !unused.includes(each))]) {
      if (manifest[key]) reached.add(manifest[key]);
    }
  }
  const files = [...reached].flatMap(({ file, css = [], assets = [] }) => [file, css, assets]);
  return [...new Set(files.flat())].sort();
}

/** The page script, its chunks and the worker. The same build and config give the same bytes. */
export async function loadOwnFiles(
  assetsFolder: string,
  config: Omit<SiteConfig, 'precache'>,
): Promise<OwnFile[]> {
  const read = (...names: string[]): Promise<Buffer> => readFile(join(assetsFolder, ...names));
  try {
    const manifest = JSON.parse((await read('page', 'manifest.json')).toString()) as Manifest;
    const files = await Promise.all(
      reachableFiles(manifest, config.scheme).map(async (name) => {
        const path = OWN_PATHS.folder + name;
        return { path, bytes: await read('page', name), immutable: path !== OWN_PATHS.page };
      }),
    );
    const precache = files.map(({ path, bytes, immutable }) => ({
      url: path,
      revision: immutable ? null : digestOf(bytes),
    }));
    const header = `self.HOPCACHE=${JSON.stringify({ ...config, precache } satisfies SiteConfig)};\n`;
    const worker = Buffer.concat([Buffer.from(header), await read('worker', 'worker.js')]);
    return [...files, { path: OWN_PATHS.worker, bytes: worker, immutable: false }];
  } catch (error) {
    throw new GatewayError(
      'not-built',
      `Cannot read Hopcache's browser files in ${assetsFolder}: ${causeOf(error)}. ` +
        'Run "npm run build" in its checkout, or install it again.',
    );
  }
}
