import { existsSync, readdirSync, renameSync, rmSync, statSync } from 'node:fs';
import fs from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { OWN_PATHS } from '../../content/paths.ts';
import { causeOf, codeOf, GatewayError } from '../failure.ts';
import { inParallel, meter } from '../files/long-work.ts';
import type { PublishOptions } from '../config/options.ts';
import { isRunning } from '../files/processes.ts';
import { SourceChanged } from '../files/source-file.ts';
import { digestOf } from '../http/representation.ts';
import type { Content, Contents } from './contents.ts';
import { ledgerText, readLedger, type Ledger } from './ledger.ts';

/** Hidden, and beside the output, so that a rename never crosses file systems. */
const stagePrefix = (out: string): string => `.${basename(out)}.hopcache-`;

interface StageOptions extends Pick<PublishOptions, 'onProgress'> {
  isInPlace?: boolean;
  signal?: AbortSignal;
}

/** Clears what killed builds left. One killed between its two renames has the last output there. */
export function recover(out: string): void {
  const [parent, prefix] = [dirname(out), stagePrefix(out)];
  for (const name of existsSync(parent) ? readdirSync(parent) : []) {
    if (!name.startsWith(prefix) || isRunning(parseInt(name.slice(prefix.length)))) continue;
    const old = join(parent, name, 'old');
    if (existsSync(old) && !existsSync(out)) renameSync(old, out);
    rmSync(join(parent, name), { recursive: true, force: true });
  }
}

/**
 * Makes the whole new output beside the old, and then swaps the two. An unchanged file is linked, not
 * copied. Resolves to how many were written.
 */
export async function replaceOutput(
  out: string,
  contents: Contents,
  options: StageOptions,
): Promise<number> {
  let stage: string | undefined;
  try {
    await fs.mkdir(dirname(out), { recursive: true });
    stage = await fs.mkdtemp(join(dirname(out), `${stagePrefix(out)}${process.pid}-`));
    const [fresh, old] = [join(stage, 'new'), join(stage, 'old')];
    const written = await fill(fresh, out, contents, options);
    options.signal?.throwIfAborted();
    swap(fresh, out, old);
    return written;
  } catch (error) {
    if (error instanceof GatewayError || options.signal?.aborted) throw error;
    const isMount = ['EBUSY', 'EXDEV'].includes(codeOf(error) ?? '');
    const cure = isMount
      ? 'It may be a mount point: give --out a folder inside it.'
      : 'It is as it was.';
    const cause =
      error instanceof SourceChanged ? 'a file changed during the build' : causeOf(error);
    throw new GatewayError('output', `Cannot write ${out}: ${cause}. ${cure}`);
  } finally {
    if (stage) await fs.rm(stage, { recursive: true, force: true });
  }
}

function swap(fresh: string, out: string, old: string): void {
  if (existsSync(out)) renameSync(out, old);
  try {
    renameSync(fresh, out);
  } catch (error) {
    if (existsSync(old)) renameSync(old, out);
    throw error;
  }
}

async function fill(
  fresh: string,
  out: string,
  contents: Contents,
  options: StageOptions,
): Promise<number> {
  const ledger = await readLedger(out);
  for (const [path, { givesWay, version }] of contents) {
    const found = givesWay && (await fs.readFile(join(out, path)).catch(() => undefined));
    if (!found || digestOf(found) === version) continue;
    contents.delete(path);
    await fs.mkdir(fresh, { recursive: true });
    await linkOrCopy(join(out, path), join(fresh, path));
  }
  const folders = new Set([...contents.keys()].map((path) => dirname(join(fresh, path))));
  for (const folder of folders) await fs.mkdir(folder, { recursive: true });

  const isKept = ([path, { version, size }]: [string, Content]): boolean => {
    if (ledger.versionOf(path) !== version) return false;
    const stats = statSync(join(out, path), { throwIfNoEntry: false });
    return stats?.size === size && stats.mtimeMs <= ledger.writtenAtMs;
  };
  const due = new Map([...contents].filter((entry) => !isKept(entry)));
  const progress = meter(
    'writing',
    [...due.values()].map(({ size }) => size),
    options.onProgress,
  );
  async function* counted(content: Content): AsyncGenerator<Uint8Array> {
    for await (const chunk of content.read()) {
      yield chunk;
      progress.addBytes(chunk.length);
    }
  }
  await inParallel(contents, async ([path, content]) => {
    if (!due.has(path)) return linkOrCopy(join(out, path), join(fresh, path));
    await fs.writeFile(join(fresh, path), counted(content));
    progress.addFile();
  });
  if (existsSync(out)) await carryOver('', { out, fresh, contents, ledger, ...options });
  await fs.writeFile(join(fresh, OWN_PATHS.written), ledgerText(contents));
  return due.size;
}

/** A disk that takes two spellings of a name for one has the file already. */
const linkOrCopy = (from: string, to: string): Promise<void> =>
  fs
    .link(from, to)
    .catch((error: unknown) => (codeOf(error) === 'EEXIST' ? undefined : fs.copyFile(from, to)));

/** What someone else put in the output, such as `.git` or a `CNAME`, goes into the new one. */
async function carryOver(
  folder: string,
  places: StageOptions & { out: string; fresh: string; contents: Contents; ledger: Ledger },
): Promise<void> {
  const { out, fresh, contents, ledger, isInPlace } = places;
  const entries = await fs.readdir(join(out, folder), { withFileTypes: true });
  if (entries.length === 0) await fs.mkdir(join(fresh, folder), { recursive: true });
  for (const entry of entries) {
    const path = folder + entry.name;
    const [from, to] = [join(out, path), join(fresh, path)];
    if (entry.isDirectory()) await carryOver(`${path}/`, places);
    if (entry.isDirectory() || path === OWN_PATHS.written) continue;
    if (ledger.versionOf(path) !== undefined && (!isInPlace || path.startsWith(OWN_PATHS.folder)))
      continue;
    if (isInPlace && existsSync(to)) continue;
    if (contents.has(path)) {
      if (entry.isFile() && (await fs.readFile(from)).equals(await fs.readFile(to))) continue;
      throw new GatewayError(
        'output',
        `${from} was not written by "hopcache build", and is in the way. Move it.`,
      );
    }
    await fs.mkdir(dirname(to), { recursive: true });
    if (entry.isSymbolicLink()) await fs.symlink(await fs.readlink(from), to);
    else await linkOrCopy(from, to);
  }
}
