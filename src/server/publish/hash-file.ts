import { BLOCK_BYTES, measure, type RecordFacts } from '../../content/record.ts';
import { contentTypeOf, mediaTypeOf, utf8Validator } from './content-type.ts';
import { textOf } from './encoding.ts';
import { placePageScript } from './page-script.ts';
import { isKeyFile } from '../keys/pem.ts';
import { foreignAssets } from './references.ts';
import { openSource, readBlock, readSpan, stampOf, type Source } from '../files/source-file.ts';
import type { FoundFile } from '../files/walk.ts';

/** The parser needs its text in one piece. Beyond this, HTML is streamed like any other file. */
const PARSED_HTML_BYTES = 8 * 1024 * 1024;

export interface HashedFile extends Pick<RecordFacts, 'headers' | 'size' | 'blocks'> {
  source: Source;
  /** What it loads from other hosts. */
  foreign?: string[] | undefined;
}

export interface HashOptions {
  secrets: readonly Buffer[];
  /** How a page names the page script. */
  script?: string;
  onBytes?(count: number): void;
}

export const INDEX_NAME = /(?<=\/)index\.html?$/;

const sharedHeaders = new Map<string, HashedFile['headers']>();

/** A large site has few types, so its files share these. */
function headersFor(type: string): HashedFile['headers'] {
  const headers = sharedHeaders.get(type) ?? Object.freeze({ 'content-type': type });
  sharedHeaders.set(type, headers);
  return headers;
}

/** Takes a body chunk by chunk, and says whether a secret ends in this one. */
function secretFinder(secrets: readonly Buffer[]): (chunk: Buffer) => boolean {
  const overlap = Math.max(1, ...secrets.map((secret) => secret.length));
  let tail: Buffer = Buffer.alloc(0);
  return (chunk) => {
    const seam = Buffer.concat([tail, chunk.subarray(0, overlap)]);
    tail = chunk.subarray(-overlap);
    return secrets.some((secret) => chunk.includes(secret) || seam.includes(secret));
  };
}

/** Measures a file as it will be served, in one pass. Rejects if it holds a private key. */
export async function hashFile(found: FoundFile, options: HashOptions): Promise<HashedFile> {
  const { secrets, script, onBytes } = options;
  const source: Source = { location: found.location, stamp: stampOf(found.stats) };
  const mediaType = mediaTypeOf(found.name);
  const isText = mediaType.startsWith('text/');
  const sizeOnDisk = Number(found.stats.size);
  const file = await openSource(source);
  try {
    const isParsed = mediaType === 'text/html' || mediaType === 'text/css';
    const text = await readSpan(file, 0, isParsed ? Math.min(sizeOnDisk, PARSED_HTML_BYTES) : 0);
    if (mediaType === 'text/html') {
      source.insertion = placePageScript(text, INDEX_NAME.test(found.name), script);
    }
    const foreign = foreignAssets(textOf(text), mediaType);
    const size = sizeOnDisk + (source.insertion?.bytes.length ?? 0);
    const holdsSecret = secretFinder(secrets);
    const isUtf8 = utf8Validator();
    let start: Buffer = Buffer.alloc(0);

    async function* inspectedBlocks(): AsyncGenerator<Buffer> {
      for (let index = 0; index * BLOCK_BYTES < size; index++) {
        const block = await readBlock(file, index, size, source.insertion);
        if (holdsSecret(block) || (index === 0 && isKeyFile(found.name, block))) {
          throw new Error('it holds a private key');
        }
        if (isText) isUtf8(block);
        if (index === 0) start = block;
        yield block;
        onBytes?.(block.length);
      }
    }

    const { blocks } = await measure(inspectedBlocks());
    const headers = headersFor(contentTypeOf(mediaType, start, isUtf8()));
    return {
      source,
      headers,
      size,
      // An array that has grown keeps room for 16 more, and its copy does not.
      blocks: blocks.slice(),
      ...(foreign.length > 0 && { foreign }),
    };
  } finally {
    await file.close();
  }
}
