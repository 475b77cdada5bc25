import { posix } from 'node:path';
import type { VenueMap } from '../venue.ts';
import { CONFIG, type Config } from './config.ts';
import type { Contents } from './contents.ts';
import { attempt, type Note } from './failure.ts';
import { checkDistinctIds, namesOf, type Folder } from './folder.ts';
import { looseName, markersIn } from './markers.ts';
import { readPicture, typeByName } from './picture.ts';

const TYPES = ['svg', 'png', 'jpg', 'webp'];

type Entry = NonNullable<Config['maps']>[number] & { namedBy?: string };

/** The maps that `guide.json` lists, then the rest of `maps/`. */
function entriesOf(folder: Folder, config: Config, note: Note): Entry[] {
  const entries: Entry[] = (config.maps ?? []).map((entry, index) => ({
    ...entry,
    file: posix.normalize(entry.file),
    namedBy: `${folder.nameOf(CONFIG)}: maps[${index}].file`,
  }));
  for (const file of folder.list('maps')) {
    if (entries.some((entry) => entry.file === file)) continue;
    if (TYPES.includes(typeByName(file))) entries.push({ file });
    else note(`${folder.nameOf(file)} is left out. A map is one of: ${TYPES.join(', ')}.`);
  }
  const files = entries.map(({ file }) => file);
  checkDistinctIds(folder, files);
  return entries;
}

export function readMaps(
  folder: Folder,
  config: Config,
  rooms: string[],
  contents: Contents,
  note: Note,
): VenueMap[] {
  const byLooseName = new Map(rooms.map((room) => [looseName(room), room]));
  const asScheduled = (name: string): string =>
    rooms.includes(name) ? name : (byLooseName.get(looseName(name)) ?? name);

  const maps = entriesOf(folder, config, note).map(({ file, title, markers = [], namedBy }) => {
    const { bytes, width, height, drawing } = readPicture(folder, file, TYPES, namedBy);
    const onLost = (name: string): void =>
      note(`${folder.nameOf(file)}: data-room="${name}" is on nothing that lies in the picture.`);
    const drawn = attempt(`Cannot find the rooms in ${folder.nameOf(file)}`, () =>
      drawing ? markersIn(drawing, byLooseName, onLost) : [],
    );
    const listed = new Set(markers.map(({ name }) => looseName(name)));
    const all = [...markers, ...drawn.filter(({ name }) => !listed.has(looseName(name)))];
    return {
      id: namesOf(file).id,
      title: title ?? namesOf(file).title,
      image: contents.addHashed('maps', file, bytes).url,
      width,
      height,
      markers: all.map((marker) => ({ ...marker, name: asScheduled(marker.name) })),
    };
  });

  const marked = new Set(maps.flatMap(({ markers }) => markers.map(({ name }) => name)));
  const unmarked = rooms.filter((room) => !marked.has(room));
  if (maps.length > 0 && unmarked.length > 0) note(`No map marks ${unmarked.join(', ')}.`);
  return maps;
}
