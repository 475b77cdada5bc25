import { basename } from 'node:path';
import type { Link, Session } from '../schedule.ts';
import { CONFIG, type Config } from './config.ts';
import type { Contents } from './contents.ts';
import type { Note } from './failure.ts';
import type { Folder } from './folder.ts';

/** By session id: what `guide.json` lists, then the rest of `attachments/<session id>/`. */
export function readAttachments(
  folder: Folder,
  config: Config,
  sessions: Session[],
  contents: Contents,
  note: Note,
): Map<string, Link[]> {
  const attached = new Map<string, Link[]>();
  const ids = new Set(sessions.map(({ id }) => id));

  // A session may be withdrawn on the day, and that must not hold up the correction.
  function isKnown(id: string, place: string): boolean {
    if (!ids.has(id)) note(`${place}: no session has the id "${id}", so it is left out.`);
    return ids.has(id);
  }

  function attach(id: string, link: Link): void {
    const links = attached.get(id) ?? [];
    if (!links.some(({ url }) => url === link.url)) attached.set(id, [...links, link]);
  }

  const copy = (path: string, title = basename(path), namedBy?: string): Link => ({
    title,
    ...contents.addHashed('files', path, folder.locate(path, namedBy)),
  });

  for (const [id, listed] of Object.entries(config.attachments ?? {})) {
    const key = `${folder.nameOf(CONFIG)}: attachments.${id}`;
    if (!isKnown(id, key)) continue;
    for (const [index, { title, file, url = '' }] of listed.entries()) {
      attach(id, file ? copy(file, title, `${key}[${index}].file`) : { title: title ?? url, url });
    }
  }

  const filesIn = (path: string): string[] =>
    folder.list(path).filter((each) => {
      if (folder.isFolder(each)) note(`${folder.nameOf(each)} is a folder, so it is left out.`);
      return !folder.isFolder(each);
    });

  for (const path of folder.list('attachments')) {
    const id = basename(path);
    if (folder.isFolder(path)) {
      if (isKnown(id, folder.nameOf(path)))
        for (const file of filesIn(path)) attach(id, copy(file));
    } else if (![...contents.values()].some(({ source }) => source === folder.locate(path))) {
      note(`${folder.nameOf(path)} is left out. Move it to attachments/<session id>/.`);
    }
  }
  return attached;
}
