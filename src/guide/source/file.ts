import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { causeOf } from '../../server/failure.ts';
import { MAX_SCHEDULE_BYTES, ScheduleError } from '../readers/reading.ts';

/** Refuses a file that is too large unread, and a pipe once it has given too much. */
export async function readScheduleFile(path: string): Promise<Uint8Array> {
  try {
    if ((await stat(path)).size <= MAX_SCHEDULE_BYTES) {
      const bytes = await buffer(createReadStream(path, { end: MAX_SCHEDULE_BYTES }));
      if (bytes.length <= MAX_SCHEDULE_BYTES) return bytes;
    }
  } catch (error) {
    throw new ScheduleError(`Cannot read ${path}: ${causeOf(error)}.`, { cause: error });
  }
  throw new ScheduleError(
    `${path} is over ${MAX_SCHEDULE_BYTES / 1e6} MB, which is too large for a schedule. ` +
      'Export only this event.',
  );
}
