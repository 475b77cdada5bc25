import type { SiteConfig } from '../../content/site-config.ts';
import type { Shown } from './protocol.ts';

/** What the worker, the host page and the pages in its frame agree on. */

/** The frame's `name`. */
export const FRAME_NAME = 'hopcache';

export { FRAME_META } from '../../content/site-config.ts';

/** A framed page fires this at its frame element, as soon as its page script runs. */
export const ARRIVAL = 'hopcache-arrival';

/** The offline page has a `<meta>` of this name. */
export const MISSING_META = 'hopcache-missing';

/** Pages follow the visitor's light or dark, which a frame takes from its element. */
export const FRAME_STYLE =
  'all:initial;position:fixed;inset:0;width:100%;height:100%;color-scheme:light dark';

/** To the worker, with a port for a `Description`. */
export type FrameQuestion =
  | { hopcache: 'describe'; url: string }
  /** The next top-level navigation to `url` gets the page itself, with no host. */
  | { hopcache: 'unframe'; url: string };

export interface Description {
  frame: SiteConfig['frame'];
  /** It is a single-page app, which needs the frame only for a plain link in an outage. */
  isApp?: boolean;
  /** Whether `url` is in the catalogue. */
  isShared: boolean;
  /** Where the page that asks came from. */
  page: Shown | null;
}

export const withoutFragment = (url: string): string => url.replace(/#.*/, '');
