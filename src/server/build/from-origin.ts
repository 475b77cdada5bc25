import { join } from 'node:path';
import type { PublishOptions } from '../config/options.ts';
import { withPreset } from '../config/presets.ts';
import { originOf } from '../config/source.ts';
import { causeOf, GatewayError, type Warn } from '../failure.ts';
import { workFolderOf } from '../files/work-folder.ts';
import { exportSnapshot } from '../snapshot/export.ts';
import { Snapshot } from '../snapshot/snapshot.ts';

const MAX_NAMED = 5;

/** What is left for the folder, once a live site has been read. */
export const FOR_A_FOLDER: PublishOptions = {
  public: undefined,
  preset: undefined,
  originHost: undefined,
  sessionCookies: undefined,
  ignoreParams: undefined,
  languages: undefined,
  crawlLimit: undefined,
  exclude: undefined,
};

/** Reads a live site's public paths into a folder beside the key, and resolves to that folder. */
export async function folderFromOrigin(
  given: string,
  options: PublishOptions & { keyPath: string; signal?: AbortSignal | undefined },
  warn: Warn,
): Promise<string> {
  const site = withPreset({ ...options, public: options.public ?? ['/*'] });
  const origin = originOf(given, site);
  const { signal = new AbortController().signal, onProgress } = options;
  const workFolder = workFolderOf(options.keyPath);
  const snapshot = new Snapshot({ origin, site, workFolder, addsScript: false, signal, warn });
  const folder = join(workFolder, `export-${process.pid}`);
  const onVisit = (files: number, totalFiles: number): void =>
    onProgress?.({
      step: 'reading',
      files,
      totalFiles,
      bytes: snapshot.shelf.bytes,
      totalBytes: snapshot.shelf.bytes,
    });
  try {
    await snapshot.open();
    const troubles = await snapshot.pass({ isEager: true, onVisit });
    await snapshot.shelf.save();
    await snapshot.shelf.sweep();
    if (troubles.length > 0) {
      const more = troubles.length > MAX_NAMED ? ` and ${troubles.length - MAX_NAMED} more` : '';
      throw new Error(
        `it failed at ${troubles.slice(0, MAX_NAMED).join(', ')}${more}. Try again, or exclude that`,
      );
    }
    await exportSnapshot(snapshot, folder);
    return folder;
  } catch (error) {
    signal.throwIfAborted();
    throw new GatewayError(
      'origin',
      `Cannot read ${origin.origin}: ${causeOf(error)}. Nothing was written.`,
    );
  } finally {
    snapshot.upstream.close();
  }
}
