import type { ReadOptions } from '../readers/reading.ts';
import type { Schedule } from '../schedule.ts';

export interface GuideOptions extends Omit<ReadOptions, 'name'> {
  /** The path of a schedule export. */
  schedule: string;
  out: string;
  /** The organiser's folder: `guide.json`, a logo, pages, maps and attachments. */
  folder?: string | undefined;
  /** The event's name. It overrides those in `guide.json` and the schedule. */
  title?: string | undefined;
  /** For the live demo: its script runs first in the page, and each talk is a document of its own. */
  agent?: Uint8Array | undefined;
  /** Where the browser builds are. By default, the package's `dist`. */
  assetsFolder?: string | undefined;
}

export interface WrittenGuide {
  /** For people, such as "iCalendar". */
  format: string;
  schedule: Schedule;
  pages: number;
  maps: number;
  /** Those that the guide holds. Others are links. */
  attachments: number;
  files: number;
  bytes: number;
  /** Files that this run added, replaced or removed. */
  changed: number;
  /** All that was assumed, repaired or skipped. */
  notes: string[];
}
