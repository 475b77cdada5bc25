import type { Draft, Entry } from '../draft.ts';
import { quote, type Report } from '../report.ts';
import { groupBy } from '../text.ts';
import { DAY_MS, HOUR_MS, MINUTE_MS, timeOfDay, type Moment } from './moment.ts';
import { ianaName } from './zone-names.ts';
import { zoneCalled } from './zone.ts';

const FLAG = "Give the venue's zone with --time-zone, such as --time-zone Europe/Paris.";

/** Of the zones that show the same times, these are the names that most people know. */
const WELL_KNOWN = `Europe/Berlin Europe/London America/New_York America/Chicago America/Denver
  America/Los_Angeles Europe/Athens Europe/Moscow Asia/Kolkata Asia/Shanghai Asia/Tokyo Asia/Dubai
  Asia/Bangkok Australia/Sydney Pacific/Auckland America/Sao_Paulo`.split(/\s+/);

/** That a clock at the venue was `offsetMs` ahead of UTC at an instant. */
interface Clue {
  instantMs: number;
  offsetMs: number;
}

/** The IANA name of the venue's zone, from the best evidence that there is. */
export function venueZone({ zoneName = '', entries }: Draft, report: Report): string {
  const { timeZone } = report.options;
  const declared = ianaName(zoneName);
  if (timeZone !== undefined) {
    const given =
      ianaName(timeZone) ?? report.refuseOption(`${quote(timeZone)} is no time zone. ${FLAG}`);
    if (declared && declared !== 'UTC' && declared !== given) {
      report.note(null, `The file says ${declared}, but times are shown in ${given}, as asked.`);
    }
    return given;
  }
  // Exporters write UTC wherever the venue is, so it is the weakest evidence.
  if (declared && declared !== 'UTC') return declared;
  const [commonest] = [...groupBy(entries, ({ start }) => start.zone ?? 'UTC')]
    .filter(([name]) => name !== 'UTC')
    .sort(([, a], [, b]) => b.length - a.length);
  if (commonest) return commonest[0];

  const timed = entries.filter((entry) => !entry.allDay);
  const floating = timed.find(({ start }) => start.offsetMs === undefined && !start.zone);
  const unplaced = timed.length > 0 ? floating : entries[0];
  if (unplaced) {
    const cause =
      zoneName && !declared
        ? `${quote(zoneName)} is no known time zone`
        : 'this time has no time zone';
    report.fail(unplaced.line, `${cause}. ${FLAG}`);
  }
  return fromOffsets(timed, report) ?? fromWording(timed, report) ?? inUtc(timed, report);
}

const instantOf = ({ wallMs, offsetMs = 0 }: Moment): number => wallMs - offsetMs;

function zoneThatFits(clues: Clue[]): string | undefined {
  const name = [...WELL_KNOWN, ...Intl.supportedValuesOf('timeZone')].find((candidate) =>
    clues.every((clue) => zoneCalled(candidate).offsetAt(clue.instantMs) === clue.offsetMs),
  );
  return name && ianaName(name);
}

function fromOffsets(entries: Entry[], report: Report): string | undefined {
  const local = entries.filter(({ start }) => start.offsetMs);
  if (!local[0]) return undefined;
  const { line } = local[0];
  const name =
    zoneThatFits(
      local.map(({ start }) => ({ instantMs: instantOf(start), offsetMs: start.offsetMs ?? 0 })),
    ) ?? report.fail(line, `no one time zone has all of the file's offsets from UTC. ${FLAG}`);
  report.note(
    line,
    `The file names no time zone. ${name} fits its offsets; --time-zone sets another.`,
  );
  return name;
}

const SPOKEN_TIME = /\b(until|till|from|at) (\d\d?)(?::(\d\d))? ?([ap])\.?m\b/gi;
const MIN_WITNESSES = 3;

/** "Closed until 10:30 pm", on a session that ends at 03:30 UTC, puts the venue at UTC-5. */
function fromWording(entries: Entry[], report: Report): string | undefined {
  const clues = entries.flatMap(({ line, title, texts = [], start, end }) =>
    [...[title, ...texts].join(' ').matchAll(SPOKEN_TIME)].flatMap(
      ([words, word = '', hour, minute = 0, half]) => {
        const moment = /til/i.test(word) ? end : start;
        if (!moment) return [];
        const instantMs = instantOf(moment);
        const hours = (Number(hour) % 12) + (half?.toLowerCase() === 'p' ? 12 : 0);
        const ahead = timeOfDay(hours * HOUR_MS + Number(minute) * MINUTE_MS - instantMs);
        // From UTC-10 on: Hawaii and New Zealand in winter stay apart, at -10 and +12.
        const offsetMs = ahead < 14 * HOUR_MS ? ahead : ahead - DAY_MS;
        return [{ line, title, words, instantMs, offsetMs }];
      },
    ),
  );
  // A daily session repeats its words, and is one witness.
  const witnesses = (group: typeof clues): number => new Set(group.map(({ title }) => title)).size;
  const [best = [], second = []] = [...groupBy(clues, (clue) => `${clue.offsetMs}`).values()].sort(
    (a, b) => witnesses(b) - witnesses(a),
  );
  if (!best[0] || witnesses(best) < Math.max(MIN_WITNESSES, 2 * witnesses(second)))
    return undefined;
  const name = zoneThatFits(best);
  if (!name) return undefined;
  report.note(
    best[0].line,
    `The file's times are all in UTC. ${name} is a guess from ${witnesses(best)} sessions that ` +
      `state their own time, such as ${quote(best[0].words)}. Confirm it with --time-zone.`,
  );
  return name;
}

function inUtc(entries: Entry[], report: Report): string {
  const warning = "The file's times are all in UTC, so visitors will see them in UTC.";
  report.note(entries[0]?.line ?? null, `${warning} ${FLAG}`);
  return 'UTC';
}
