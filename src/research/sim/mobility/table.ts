import type { Streams } from '../chance.ts';
import type { SimSettings } from '../settings.ts';
import type { MovementTrace } from '../types.ts';
import { community } from './community.ts';
import { anywhere, rest, run, stand, type Model, type Point, type Walk } from './leg.ts';
import { manhattan } from './manhattan.ts';
import { modifiedWaypoint, waypoint } from './waypoint.ts';

export const MODELS: Record<SimSettings['mobility'], Model> = {
  static: (settings, random) => stand(anywhere(settings, random)),
  waypoint,
  'modified-waypoint': modifiedWaypoint,
  community,
  manhattan,
};

function* follow(path: readonly number[]): Walk {
  let time = 0;
  let here = { x: path[1] ?? 0, y: path[2] ?? 0 };
  for (let index = 0; index < path.length; index += 3) {
    const [until = 0, x = 0, y = 0] = path.slice(index, index + 3);
    if (until > time) yield run(here, x - here.x, y - here.y, until - time);
    time = Math.max(time, until);
    here = { x, y };
  }
  for (;;) yield rest(here, Infinity);
}

function gatewayPlace(
  { gatewayPlaces, gateways, width, height }: SimSettings,
  index: number,
): Point {
  if (gatewayPlaces === 'corner') return { x: (index % 2) * width, y: ((index >> 1) % 2) * height };
  const columns = gatewayPlaces === 'sides' ? 2 : Math.ceil(Math.sqrt(gateways));
  const column = index % columns;
  const y = ((Math.floor(index / columns) + 0.5) * height) / Math.ceil(gateways / columns);
  return { x: gatewayPlaces === 'sides' ? column * width : ((column + 0.5) * width) / columns, y };
}

/** How each terminal moves. Gateways come last. */
export function walksOf(settings: SimSettings, streams: Streams, trace?: MovementTrace): Walk[] {
  const { nodes, gateways, gatewayPlaces, mobility } = settings;
  const model = MODELS[settings.pause === 'inf' && mobility === 'community' ? 'static' : mobility];
  return Array.from({ length: nodes + gateways }, (_, node) => {
    if (node >= nodes && gatewayPlaces !== 'roaming')
      return stand(gatewayPlace(settings, node - nodes));
    const path = trace?.paths[node];
    return path ? follow(path) : model(settings, streams('movement', node));
  });
}
