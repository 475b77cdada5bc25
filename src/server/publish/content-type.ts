import mime from 'mime';
import { layoutOf } from './encoding.ts';

/** Browsers look for a declaration in the first 1024 bytes, and then on through the head. */
const DECLARATION_WINDOW_BYTES = 64 * 1024;

const XML_DECLARATION = /^<\?xml[^>]*?encoding\s*=\s*["']([\w:.-]+)/;
const CSS_CHARSET = /^@charset\s*["']([\w:.-]+)/;
const META_CHARSET = /<meta[\s/][^<>]*?charset\s*=\s*["']?\s*([\w:.-]+)/i;
const COMMENTS = /<!--.*?(?:-->|$)/gs;

export const mediaTypeOf = (name: string): string =>
  mime.getType(/\.[^./]+$/.exec(name)?.[0] ?? '') ?? 'application/octet-stream';

function declaredEncoding(mediaType: string, start: Buffer): string | undefined {
  const text = start.toString('latin1', 0, DECLARATION_WINDOW_BYTES);
  if (mediaType === 'text/css') return CSS_CHARSET.exec(text)?.[1];
  const meta = mediaType === 'text/html' ? META_CHARSET.exec(text.replace(COMMENTS, '')) : null;
  return (meta ?? XML_DECLARATION.exec(text))?.[1];
}

/**
 * A charset in the header overrides the file's own declaration, so it is named only when it is
 * beyond doubt. JSON and XML types need none: they are UTF-8 unless they say otherwise.
 */
export function contentTypeOf(mediaType: string, start: Buffer, isValidUtf8: boolean): string {
  if (!mediaType.startsWith('text/')) return mediaType;
  const { units, bomBytes } = layoutOf(start);
  if (units !== 'bytes') return bomBytes > 0 ? mediaType : `${mediaType}; charset=${units}`;
  const declared = bomBytes > 0 ? undefined : declaredEncoding(mediaType, start);
  const isUtf8 = isValidUtf8 && /^utf-?8$/i.test(declared ?? 'utf-8');
  return isUtf8 ? `${mediaType}; charset=utf-8` : mediaType;
}

/** Takes a body chunk by chunk, then no argument at its end. Says if it is UTF-8 so far. */
export function utf8Validator(): (chunk?: Uint8Array) => boolean {
  const decoder = new TextDecoder('utf-8', { fatal: true });
  let valid = true;
  return (chunk) => {
    try {
      if (valid) decoder.decode(chunk, { stream: chunk !== undefined });
    } catch {
      valid = false;
    }
    return valid;
  };
}
