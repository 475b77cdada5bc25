import { join } from 'node:path';
import { ASSETS, writeFiles } from '../src/server/fixtures/test-assets.ts';

/** The site that every specimen is made from, so that a test knows what to find in one. */
export const SITE = {
  'index.html': '<title>Fair</title>',
  'room.txt': 'Hall A',
  'app-C4fx9Qz1.js': 'old()',
};
/** A second site has so many records that a browser keeps its catalogue in parts. */
export const LARGE = { scope: '/large/', records: 257 };
export const SHEET = 'Date,Start,End,Room,Title\n2026-07-04,10:00,11:30,Hall B,Kelp\n';
export const ANNOUNCEMENT = '{"text":"Now in Hall B"}';

/** What a specimen's files were made with, and are not part of it. Returns the options that name them. */
export function layOutSources(folder: string): {
  folder: string;
  assetsFolder: string;
  schedule: string;
} {
  writeFiles(join(folder, 'site'), SITE);
  writeFiles(join(folder, 'assets'), ASSETS);
  writeFiles(folder, { 'schedule.csv': SHEET });
  return {
    folder: join(folder, 'site'),
    assetsFolder: join(folder, 'assets'),
    schedule: join(folder, 'schedule.csv'),
  };
}
