import { findIana } from 'windows-iana';
import { parseOffset, type Moment } from './moment.ts';

/** Intl still answers with names that the IANA database has since replaced. */
const RENAMED = new Map([
  ['Africa/Asmera', 'Africa/Asmara'],
  ['America/Buenos_Aires', 'America/Argentina/Buenos_Aires'],
  ['America/Godthab', 'America/Nuuk'],
  ['America/Indianapolis', 'America/Indiana/Indianapolis'],
  ['Asia/Calcutta', 'Asia/Kolkata'],
  ['Asia/Katmandu', 'Asia/Kathmandu'],
  ['Asia/Rangoon', 'Asia/Yangon'],
  ['Asia/Saigon', 'Asia/Ho_Chi_Minh'],
  ['Atlantic/Faeroe', 'Atlantic/Faroe'],
  ['Europe/Kiev', 'Europe/Kyiv'],
]);

function known(timeZone: string): string | undefined {
  // Intl takes "BST" for Bangladesh and "EST" for Panama, which is seldom what is meant.
  if (/^[+-]|^(?!utc|gmt|[cew]et)[a-z]{3}$/i.test(timeZone)) return undefined;
  try {
    const name = new Intl.DateTimeFormat('en', { timeZone }).resolvedOptions().timeZone;
    return RENAMED.get(name) ?? name;
  } catch {
    return undefined;
  }
}

/** Outlook's "(UTC+01:00) Amsterdam, Berlin" and Rails's "Berlin" name cities. */
function ofCity(text: string): string | undefined {
  const cities = text.replace(/^\(.*?\)/, '').split(',');
  const endings = cities.map((city) => `/${city.trim().replaceAll(' ', '_')}`);
  const name = Intl.supportedValuesOf('timeZone').find((zone) =>
    endings.some((ending) => zone.endsWith(ending)),
  );
  return name && known(name);
}

function lookUp(text: string): string | undefined {
  const american = /\b(Eastern|Central|Mountain|Pacific) Time\b/.exec(text)?.[1];
  // Thunderbird and libical put a path of their own before the name.
  const tail = /[A-Z][a-z]+(?:\/[A-Z][\w-]+)+$/.exec(text)?.[0];
  return (
    known(findIana(text, '001')[0] ?? (american ? `US/${american}` : (tail ?? text))) ??
    ofCity(text)
  );
}

/** Gives a function from an alias, a Windows name or the like to the zone's IANA name. */
export function zoneNamer(): (text: string) => string | undefined {
  const names = new Map<string, string | undefined>();
  return (text) => {
    if (!text || text.length > 120) return undefined;
    if (!names.has(text)) names.set(text, lookUp(text.trim()));
    return names.get(text);
  };
}

export const ianaName = (text: string): string | undefined => zoneNamer()(text);

/**
 * Abbreviations that one region alone uses for a time. Each stands for that region's clocks, since
 * people write "CET" and "EST" in summer too.
 */
const ABBREVIATIONS = new Map(
  Object.entries({
    'America/Los_Angeles': 'pt pst pdt',
    'America/Denver': 'mt mdt',
    'America/Chicago': 'ct cdt',
    'America/New_York': 'et est edt',
    'Europe/Lisbon': 'wet west',
    'Europe/Berlin': 'cet cest mez mesz',
    'Europe/Athens': 'eet eest',
    'Europe/Moscow': 'msk',
    'Africa/Johannesburg': 'sast',
    'Asia/Singapore': 'sgt',
    'Asia/Hong_Kong': 'hkt',
    'Asia/Tokyo': 'jst',
    'Asia/Seoul': 'kst',
    'Australia/Perth': 'awst',
    'Australia/Sydney': 'aedt',
    'Pacific/Auckland': 'nzst nzdt',
    'America/Sao_Paulo': 'brt',
  }).flatMap(([zone, names]) => names.split(' ').map((name) => [name, zone] as const)),
);

export type StatedZone = Pick<Moment, 'zone' | 'offsetMs'>;

/** From an offset such as "UTC+03:00", or an abbreviation such as "PDT". */
export function zoneStatedBy(text: string): StatedZone | undefined {
  const name = text.trim().toLowerCase();
  if (/^\(?(?:utc|gmt)? ?[+−-](?:0?\d|1[0-4])(?::?[0-5]\d)?\)?$|^(?:utc|gmt|z)$/.test(name))
    return { offsetMs: parseOffset(name) };
  const zone = ABBREVIATIONS.get(name);
  return zone ? { zone } : undefined;
}
