import { statSync } from 'node:fs';
import { parse } from 'node:path';
import { fold } from '../readers/text.ts';
import type { Speaker } from '../schedule.ts';
import type { Contents } from './contents.ts';
import { GuideError, type Note } from './failure.ts';
import type { Folder } from './folder.ts';
import { readPicture } from './picture.ts';

const MAX_PHOTO_BYTES = 1_000_000;

const keyOf = (name: string): string => fold(name).replace(/[^\p{L}\p{N}]/gu, '');

/** Gives speakers the photos in `speakers/`, each named after its speaker or that one's id. */
export function withPhotos(
  folder: Folder,
  speakers: Speaker[],
  contents: Contents,
  note: Note,
): Speaker[] {
  const known = new Set(speakers.flatMap(({ id, name }) => [keyOf(id), keyOf(name)]));
  const photos = new Map<string, string>();
  for (const path of folder.list('speakers')) {
    const key = keyOf(parse(path).name);
    const name = folder.nameOf(path);
    try {
      if (!key || !known.has(key)) throw new GuideError(`${name} is named after no speaker.`);
      if (photos.has(key)) throw new GuideError(`${name} is a second photo of its speaker.`);
      if (statSync(folder.locate(path)).size > MAX_PHOTO_BYTES)
        throw new GuideError(`${name} is over 1 MB. 200 pixels across is enough.`);
      const { bytes } = readPicture(folder, path, ['jpg', 'png', 'webp']);
      photos.set(key, contents.addHashed('speakers', path, bytes).url);
    } catch (error) {
      // A photo must not hold up a correction on the day.
      if (!(error instanceof GuideError)) throw error;
      note(`${error.message} It is left out.`);
    }
  }
  return speakers.map((speaker) => {
    const photo = photos.get(keyOf(speaker.id)) ?? photos.get(keyOf(speaker.name));
    return photo ? { ...speaker, photo } : speaker;
  });
}
