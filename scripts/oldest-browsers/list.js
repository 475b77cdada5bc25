import { readFileSync } from 'node:fs';

/** The oldest version of each browser that runs `sharing`, and that shows the `guide`. */
export const OLDEST = JSON.parse(
  readFileSync(new URL('../../config/browsers.json', import.meta.url), 'utf8'),
);

/** The list that each folder of the build is held to. The demo and the lab are for desktops. */
export const LIST_OF_FOLDER = {
  page: OLDEST.sharing,
  worker: OLDEST.sharing,
  'live-worker': OLDEST.sharing,
  verifier: OLDEST.sharing,
  library: OLDEST.sharing,
  guide: OLDEST.guide,
};

/**
 * For Vite, which knows Samsung Internet only as Chrome. For Safari 15 it turns every private field
 * into a WeakMap, which is larger and slower, so only the guide is built for that. Where the rest
 * then fails, the page script says so.
 */
export const targetOf = ({ safari, chrome, firefox }) => [
  `safari${safari}`,
  `ios${safari}`,
  `chrome${chrome}`,
  `firefox${firefox}`,
];
