import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { seededRandom } from '../src/core/random.ts';

export const SESSIONS = 1007;
const ROOMS = 72;
const DAYS = 4;
const VOCABULARY = 20_000;
/** Typed in the search, so both schedules must hold them. */
export const QUERIES = ['security', 'open source', 'workshop'];

const realData = process.env.HOPCACHE_REAL_DATA;
export const SCHEDULE_NAME = realData ? "38C3's 1,007 sessions" : '1,007 generated sessions';

/** Pentabarf XML with 38C3's numbers of sessions, rooms and days. Few words are common, as in prose. */
function generated(): string {
  const random = seededRandom(1);
  const syllables = 'ka lo mi nu re sa ti vo ben dor fal gis pé sün ex op'.split(' ');
  const syllable = (): string => syllables[Math.floor(random() * syllables.length)] ?? '';
  const vocabulary = Array.from({ length: VOCABULARY }, (_, rank) =>
    Array.from({ length: 1 + Math.log10(rank + 1) }, syllable).join(''),
  );
  vocabulary.splice(100, 0, ...QUERIES);
  const words = (count: number): string =>
    Array.from({ length: count }, () => vocabulary[Math.floor(VOCABULARY ** random())]).join(' ');

  const events = Array.from({ length: SESSIONS }, (_, id) => {
    const [day, hour] = [27 + (id % DAYS), 10 + Math.floor(random() * 13)];
    return (
      `<event id="${id + 1}"><date>2024-12-${day}T${hour}:00:00+01:00</date>` +
      `<duration>00:45</duration><room>Room ${Math.floor(id / DAYS) % ROOMS}</room>` +
      `<title>${words(6)}</title><track>Track ${id % 12}</track><abstract>${words(50)}</abstract>` +
      `<description>${words(80)}\n\n**${words(3)}** ${words(60)}</description>` +
      `<persons><person id="${id + 1}">${words(2)}</person></persons></event>\n`
    );
  });
  const days = Array.from({ length: DAYS }, (_, day) => {
    const inside = events.filter((_event, id) => id % DAYS === day).join('');
    return `<day date="2024-12-${27 + day}"><room>${inside}</room></day>`;
  });
  const conference = '<title>Congress</title><time_zone_name>Europe/Berlin</time_zone_name>';
  return `<schedule><conference>${conference}</conference>${days.join('')}</schedule>`;
}

/** Its ids and all its texts differ, so that no work can be shared between copies. */
const copyOf = (event: string, copy: number): string =>
  event
    .replace(/( (?:id|guid|code)="[^"]+)"/g, `$1-${copy}"`)
    .replace(/(?<=[^>])<\/(title|abstract|description|person)>/g, ` ${copy}</$1>`);

/** The schedule, with each session this many times. */
export function scheduleXml(times = 1): string {
  const xml = realData
    ? readFileSync(join(realData, 'schedules/38c3-2024.c3voc.xml'), 'utf8')
    : generated();
  return xml.replace(/<event .*?<\/event>/gs, (event) =>
    Array.from({ length: times }, (_, copy) => (copy ? copyOf(event, copy) : event)).join(''),
  );
}
