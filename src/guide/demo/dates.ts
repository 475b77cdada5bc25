/** The middle day of `public/schedule.json`, whose times are local and carry no offset. */
const MIDDLE_DAY = '2026-09-12';

/** The date on a wall in `timeZone`, as `2026-07-04`. */
export function dateIn(timeZone: string, now: Date): string {
  const format = { timeZone, year: 'numeric', month: '2-digit', day: '2-digit' } as const;
  const parts = new Intl.DateTimeFormat('en', format).formatToParts(now);
  const part = (name: string): string | undefined => parts.find(({ type }) => type === name)?.value;
  return `${part('year')}-${part('month')}-${part('day')}`;
}

/** The demo's schedule with its middle day on `today`, in `timeZone`, at the same times of day. */
export function moveSchedule(json: string, today: string, timeZone: string): string {
  const shiftMs = Date.parse(today) - Date.parse(MIDDLE_DAY);
  const move = (date: string): string =>
    new Date(Date.parse(date) + shiftMs).toISOString().slice(0, 10);
  return JSON.stringify(JSON.parse(json), (key, value: unknown) => {
    if (key === 'time_zone_name') return timeZone;
    return key === 'date' && typeof value === 'string' ? value.replace(/^.{10}/, move) : value;
  });
}

/** This machine's zone, or UTC where it has none that `Intl` knows, as with an empty `TZ`. */
export function localZone(): string {
  try {
    const { timeZone = 'UTC' } = new Intl.DateTimeFormat().resolvedOptions();
    return new Intl.DateTimeFormat('en', { timeZone }).resolvedOptions().timeZone;
  } catch {
    return 'UTC';
  }
}
