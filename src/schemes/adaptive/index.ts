import type { Behaviour, Node } from '../../core/terminal/scheme.ts';
import { defineScheme } from '../define.ts';
import { DEFAULTS } from './defaults.ts';
import { linkMessages, startOnLinks } from './links/index.ts';
import { radioMessages, startOnRadio } from './radio/index.ts';

/** Hopcache's own scheme. Stable links and a radio reward different means, so each has its own. */
export default defineScheme({
  defaults: DEFAULTS,
  messages: [...linkMessages, ...radioMessages],
  start: (node, settings) =>
    (node.transport.hasLinks ? startOnLinks : startOnRadio)(node as Node, settings) as Behaviour,
});
