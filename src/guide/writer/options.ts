import type { ReadOptions } from '../readers/reading.ts';
import type { Schedule } from '../schedule.ts';
import type { Changes } from './changes.ts';

export interface GuideOptions extends Omit<ReadOptions, 'name' | 'before'> {
  /** The path or URL of a schedule export. */
  schedule: string;
  out: string;
  /** The organiser's folder: `guide.json`, a logo, pages, maps and attachments. */
  folder?: string | undefined;
  /** The event's name. It overrides those in `guide.json` and the schedule. */
  title?: string | undefined;
  /** Lets a download, or a file that is followed, replace a guide of over twice as many sessions. */
  acceptLoss?: boolean | undefined;
  /** They override those in `guide.json`. */
  strings?: Record<string, string> | undefined;
  /** For the live demo: its script runs first in the page, and each talk is a document of its own. */
  agent?: Uint8Array | undefined;
  /** Where the browser builds are. By default, the package's `dist`. */
  assetsFolder?: string | undefined;
}

export interface WrittenGuide {
  /** For people, such as "iCalendar". */
  format: string;
  /** For a sheet or a list: from each field to the column that it was read from. */
  columns: Record<string, string>;
  schedule: Schedule;
  /** Absent if there was no guide there before. */
  changes?: Changes | undefined;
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

export interface WatchOptions extends GuideOptions {
  /** By default five minutes for a URL, and two seconds for a file. */
  everyMs?: number | undefined;
  /** Called for the first guide, and after each change. */
  onGuide?(guide: WrittenGuide): void;
  /** Called when a schedule cannot be had or read, and the last guide stays. `console.warn` by default. */
  onWarning?(message: string): void;
}

export interface GuideWatch {
  close(): Promise<void>;
}
