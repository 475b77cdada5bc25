import { SettingError } from '../../schemes/settings.ts';
import type { SimSettings } from './settings.ts';
import type { ContactTrace, MovementTrace, PlanOptions, Settings } from './types.ts';

/** The share of a trace that warms the caches, as in González-Cañete et al. 2012. */
const WARM_UP_SHARE = 0.2;

function movementExtent({ paths }: MovementTrace): { end: number; width: number; height: number } {
  const extent = { end: 0, width: 1, height: 1 };
  for (const [node, path] of paths.entries()) {
    if (path.length === 0 || path.length % 3 !== 0 || !path.every(Number.isFinite)) {
      throw new SettingError(
        `The path of node ${node} must be finite numbers: time, x, y, and so on.`,
      );
    }
    for (let index = 0; index < path.length; index += 3) {
      const [time = 0, x = 0, y = 0] = path.slice(index, index + 3);
      if (time < (path[index - 3] ?? -Infinity)) {
        throw new SettingError(`The path of node ${node} goes back in time, to ${time} s.`);
      }
      extent.end = Math.max(extent.end, time);
      extent.width = Math.max(extent.width, Math.ceil(x));
      extent.height = Math.max(extent.height, Math.ceil(y));
    }
  }
  return extent;
}

function contactsEnd({ nodes, contacts }: ContactTrace): number {
  const isNode = (node: number): boolean => Number.isInteger(node) && node >= 0 && node < nodes;
  let last = 0;
  for (const contact of contacts) {
    const { a, b, start, end } = contact;
    if (!isNode(a) || !isNode(b) || a === b || !(start >= 0 && end >= start)) {
      const rule = `two nodes from 0 to ${nodes - 1}, and a start from 0 up to its end`;
      throw new SettingError(`The contact ${JSON.stringify(contact)} must have ${rule}.`);
    }
    last = Math.max(last, end < Infinity ? end : start);
  }
  return last;
}

const lasting = (end: number): Settings =>
  end > 0 ? { duration: end, warmUp: Math.round(end * WARM_UP_SHARE) } : {};

/** Checks a trace, and gives the settings that follow from it unless the caller sets others. */
export function defaultsOfTrace({ movement, contacts }: PlanOptions): Settings {
  if (movement && contacts) throw new SettingError('Give movement or contacts, not both.');
  if (contacts) return lasting(contactsEnd(contacts));
  if (!movement) return {};
  const { end, width, height } = movementExtent(movement);
  return { ...lasting(end), width, height, torus: false, mobility: 'static' };
}

/** How many of a trace's nodes make requests. Gateways that move are taken from the trace too. */
export function nodesOfTrace(options: PlanOptions, settings: SimSettings): number | undefined {
  const traced = options.contacts?.nodes ?? options.movement?.paths.length;
  if (traced === undefined) return undefined;
  const taken = options.contacts || settings.gatewayPlaces === 'roaming' ? settings.gateways : 0;
  if (traced > taken) return traced - taken;
  throw new SettingError(`The trace has ${traced} nodes, and needs more than ${taken}.`);
}
