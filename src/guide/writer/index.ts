import type { GuideOptions, WrittenGuide } from './options.ts';

export { ScheduleError } from '../readers/reading.ts';
export { GuideError } from './failure.ts';
export type { GuideOptions, WrittenGuide };

/** Writes an event guide. Its parsers load only now, so that a server starts without them. */
export async function writeGuide(options: GuideOptions): Promise<WrittenGuide> {
  const { write } = await import('./write.ts');
  return write(options);
}
