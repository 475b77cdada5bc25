import { join } from 'node:path';
import { packageRoot } from '../../server/files/package-root.ts';
import { readAnySchedule, ScheduleError } from '../readers/index.ts';
import { ScheduleSource } from '../source/index.ts';
import { changesBetween, scheduleIn } from './changes.ts';
import type { Link } from '../schedule.ts';
import type { Settings, Venue } from '../venue.ts';
import { addApp } from './app-files.ts';
import { readAttachments } from './attachments.ts';
import { CONFIG, readConfig } from './config.ts';
import { Contents } from './contents.ts';
import { safeDetails } from './details.ts';
import { Folder } from './folder.ts';
import { addIcons } from './icons.ts';
import { install } from './install.ts';
import { readMaps } from './maps.ts';
import type { GuideOptions, WrittenGuide } from './options.ts';
import { readPages } from './pages.ts';
import { withPhotos } from './photos.ts';
import { checkPlaces, noteOtherFiles } from './places.ts';
import { indexHtml, webManifest, type Shell } from './shell.ts';
import { themeCss, themeOf } from './theme.ts';
import { checkTranslation } from './translation.ts';

const DEFAULT_TITLE = 'Event guide';

export async function write(options: GuideOptions): Promise<WrittenGuide> {
  const source = new ScheduleSource(options.schedule);
  checkPlaces(options);
  const acceptLoss = options.acceptLoss || !source.isRemote;
  return writeFrom(await source.read(), source.name, { ...options, acceptLoss });
}

/** Makes the whole guide in memory first, so that no fault in its sources touches the output. */
export async function writeFrom(
  bytes: Uint8Array,
  name: string,
  options: GuideOptions,
): Promise<WrittenGuide> {
  const { out, assetsFolder = join(packageRoot(), 'dist') } = options;
  const folder = options.folder === undefined ? undefined : new Folder(options.folder);
  const config = readConfig(folder);
  const before = scheduleIn(out);
  const reading = await readAnySchedule(bytes, { ...options, name, before });
  const [had, has] = [before?.sessions.length ?? 0, reading.schedule.sessions.length];
  if (2 * has < had && !options.acceptLoss) {
    throw new ScheduleError(
      `${name} has only ${has} of the guide's ${had} sessions, which looks like a broken export. If it is right, add --accept-loss.`,
    );
  }
  const notes = [...reading.notes];
  const note = (message: string): void => void notes.push(message);

  const title = options.title || config.title || reading.schedule.title;
  if (!title) note(`The event has no name, so it is "${DEFAULT_TITLE}". Give one with --title.`);
  const schedule = { ...reading.schedule, title: title || DEFAULT_TITLE };

  // Files are installed in this order, so each is in place before whatever names it.
  const contents = new Contents();
  const app = addApp(assetsFolder, contents);
  const theme = themeOf(config.colour, config.darkColour);
  const icons = addIcons(folder, config, theme.light, contents, note);
  const pages = folder ? readPages(folder, contents, note) : [];
  const maps = folder ? readMaps(folder, config, schedule.rooms, contents, note) : [];
  const attached = folder
    ? readAttachments(folder, config, schedule.sessions, contents, note)
    : new Map<string, Link[]>();
  if (folder) schedule.speakers = withPhotos(folder, schedule.speakers, contents, note);
  const { language = 'en' } = config;
  const strings = checkTranslation(
    { ...config.strings, ...options.strings },
    language,
    folder?.nameOf(CONFIG) ?? CONFIG,
    note,
  );
  const settings: Settings = {
    title: schedule.title,
    tagline: config.tagline,
    logo: icons.logo,
    strings,
  };
  const shell: Shell = { settings, language, theme, icons, app };
  const details = safeDetails(reading.details, attached);
  if (options.agent) {
    shell.firstScript = contents.addHashed('app', 'agent.js', options.agent).url;
    settings.hasTalkFiles = true;
    for (const { id } of schedule.sessions) {
      contents.add(`talks/${id}.json`, JSON.stringify(details.sessions[id] ?? {}));
    }
    details.sessions = {};
  }

  contents.add('theme.css', themeCss(theme));
  contents.add('venue.json', JSON.stringify({ format: 1, pages, maps } satisfies Venue));
  contents.add('details.json', JSON.stringify(details));
  contents.add('schedule.json', JSON.stringify(schedule));
  contents.add('manifest.webmanifest', webManifest(shell));
  contents.add('index.html', indexHtml(shell));

  const changed = await install(out, contents, note);
  noteOtherFiles(out, contents, note);
  return {
    format: reading.format,
    columns: reading.columns,
    schedule,
    changes: before && changesBetween(before, schedule),
    pages: pages.length,
    maps: maps.length,
    attachments: [...attached.values()].flat().filter((link) => 'bytes' in link).length,
    files: contents.size,
    bytes: [...contents.values()].reduce((sum, content) => sum + content.bytes, 0),
    changed,
    notes,
  };
}
