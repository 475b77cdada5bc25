import type { Behaviour, Node } from '../../core/terminal/scheme.ts';
import { DEFAULTS } from '../../schemes/adaptive/defaults.ts';
import { linkMessages, startOnLinks } from '../../schemes/adaptive/links/index.ts';
import { defineScheme, type SchemeDefinition } from '../../schemes/define.ts';
import { findScheme } from '../../schemes/table.ts';
import { radioMessages, startOnRadio } from './adaptive-radio/index.ts';

/** Stable links and a radio reward different methods, and only the simulator has a radio. */
const adaptive = defineScheme({
  defaults: DEFAULTS,
  messages: [...linkMessages, ...radioMessages],
  start: (node, settings) =>
    (node.transport.hasLinks ? startOnLinks : startOnRadio)(node as Node, settings) as Behaviour,
});

/** The product's schemes, each fit for any medium. */
export const findSimulatedScheme = (name: string): SchemeDefinition =>
  name === 'adaptive' ? adaptive : findScheme(name);
