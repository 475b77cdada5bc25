import { headOf } from '../../content/parts/head.ts';
import { OWN_PATHS, pathOfPart } from '../../content/paths.ts';
import { createRecord } from '../../content/record.ts';
import type { HashedFile } from '../publish/hash-file.ts';
import { GIT_HOST_FILES } from '../publish/host-files.ts';
import type { OwnFiles } from '../publish/own-files.ts';
import type { Publisher } from '../publish/publisher.ts';
import { digestOf, onDisk } from '../http/representation.ts';
import { openSource } from '../files/source-file.ts';

export interface Content {
  size: number;
  /** Equal for equal bytes. */
  version: string;
  /** A file of that name that somebody else put in the output stays in its place. */
  givesWay?: true;
  read(): AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
}

/** By path from the output's root, with no leading slash. */
export type Contents = Map<string, Content>;

const ofBytes = (bytes: Buffer): Content => ({
  size: bytes.length,
  version: digestOf(bytes),
  read: () => [bytes],
});

const ofJson = (value: unknown): Content => ofBytes(Buffer.from(JSON.stringify(value)));

async function ofFile(path: string, file: HashedFile): Promise<Content> {
  const record = await createRecord({ ...file, path, status: 200, ttlSeconds: 0 });
  return {
    size: record.size,
    version: record.version,
    async *read() {
      const handle = await openSource(file.source);
      try {
        yield* onDisk(record, handle, file.source.insertion).read(0, record.size);
      } finally {
        await handle.close();
      }
    },
  };
}

/** Every file of a static copy of the site. */
export async function contentsOf(
  { files, accessFiles, catalogue, tree }: Publisher,
  ownFiles: OwnFiles,
  isRemoved: boolean,
): Promise<Contents> {
  const contents: Contents = new Map();
  for (const [name, file] of files) {
    const content = await ofFile(name, file);
    // The worker asks for a name with composed accents, and a link may spell it as the disk does.
    for (const spelling of [name, name.normalize('NFC')]) contents.set(spelling.slice(1), content);
  }
  for (const [name, text] of Object.entries(GIT_HOST_FILES))
    contents.set(name, { ...ofBytes(Buffer.from(text)), givesWay: true });
  for (const access of accessFiles)
    contents.set(`${access.folder.slice(1)}.htaccess`, ofBytes(access.bytes));
  for (const { path, bytes } of [...ownFiles.files, await ownFiles.worker.read(tree !== undefined)])
    contents.set(path, ofBytes(bytes));
  if (tree && !isRemoved) {
    for (const [name, part] of tree.parts) contents.set(pathOfPart(name), ofJson(part));
    contents.set(OWN_PATHS.head, ofJson(headOf(catalogue, tree)));
  }
  // A worker that finds no catalogue looks for its successor.
  const signed = isRemoved ? {} : catalogue.signed;
  return contents.set(OWN_PATHS.catalogue, ofJson(signed));
}
