import { defineScheme } from '../define.ts';
import { DEFAULTS } from './defaults.ts';
import { linkMessages, startOnLinks } from './links/index.ts';

/** Hopcache's own scheme. It needs links; on a radio, the simulator runs a variant of its own. */
export default defineScheme({ defaults: DEFAULTS, messages: linkMessages, start: startOnLinks });
