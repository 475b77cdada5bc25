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

const { safari, chrome, firefox } = OLDEST.guide;

/**
 * For Vite, which knows Samsung Internet only as Chrome. It is the older list for all code, so that
 * a browser that shows the guide can also run enough of Hopcache to say why it does not share.
 */
export const BUILD_TARGET = [
  `safari${safari}`,
  `ios${safari}`,
  `chrome${chrome}`,
  `firefox${firefox}`,
];
