import { extname } from 'node:path';
import { imageMeta } from 'image-meta';
import { GuideError } from './failure.ts';
import type { Folder } from './folder.ts';
import { parseSvg, type Drawing } from './svg.ts';

/** Exif orientations from this one up turn the picture on its side. */
const FIRST_SIDEWAYS = 5;

export interface Picture {
  bytes: Buffer;
  type: string;
  width: number;
  height: number;
  drawing?: Drawing;
}

export const typeByName = (path: string): string =>
  extname(path).slice(1).toLowerCase().replace('jpeg', 'jpg');

const declaredEncoding = (xml: Buffer): string | undefined =>
  /^<\?xml[^>]*encoding=["']([\w-]+)/.exec(xml.toString('latin1', 0, 100))?.[1];

function metaOf(bytes: Buffer): Partial<ReturnType<typeof imageMeta>> {
  try {
    return imageMeta(bytes);
  } catch {
    return {};
  }
}

/** Reads a picture of one of these types, with the size at which a browser shows it. */
export function readPicture(
  folder: Folder,
  path: string,
  types: string[],
  namedBy?: string,
): Picture {
  const bytes = folder.read(path, namedBy);
  const name = folder.nameOf(path);
  if (typeByName(path) === 'svg') {
    const drawing = parseSvg(folder.readText(path, declaredEncoding(bytes)), name);
    return { bytes, type: 'svg', width: drawing.width, height: drawing.height, drawing };
  }
  const { type = '', width, height, orientation = 1 } = metaOf(bytes);
  const isAllowed = type !== 'svg' && types.includes(type) && types.includes(typeByName(path));
  if (!isAllowed || !width || !height) {
    throw new GuideError(`${name} is damaged, or is not one of: ${types.join(', ')}.`);
  }
  const isSideways = orientation >= FIRST_SIDEWAYS;
  return { bytes, type, width: isSideways ? height : width, height: isSideways ? width : height };
}
