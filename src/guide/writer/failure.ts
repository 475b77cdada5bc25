import { causeOf } from '../../server/failure.ts';

/** A fault in the organiser's folder or in writing. Its message is one line: cause, then cure. */
export class GuideError extends Error {
  override readonly name = 'GuideError';
}

/** Takes one line about something that was assumed or skipped. */
export type Note = (message: string) => void;

/** Gives any fault but a `GuideError` an opening, such as "Cannot read logo.svg". */
export function attempt<T>(opening: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof GuideError) throw error;
    throw new GuideError(`${opening}: ${causeOf(error).replace(/\.$/, '')}.`, { cause: error });
  }
}
