import type { GuideOptions, GuideWatch, WatchOptions, WrittenGuide } from './options.ts';

export { ScheduleError } from '../readers/reading.ts';
export { GuideError } from './failure.ts';
export type { GuideOptions, GuideWatch, WatchOptions, WrittenGuide };

/** Writes an event guide. Its parsers load only now, so that a server starts without them. */
export async function writeGuide(options: GuideOptions): Promise<WrittenGuide> {
  const { write } = await import('./write.ts');
  return write(options);
}

/** Writes a guide, and again whenever its schedule changes. It rejects only if there is no guide at all. */
export async function watchGuide(options: WatchOptions): Promise<GuideWatch> {
  const { watch } = await import('./watch.ts');
  return watch(options);
}
