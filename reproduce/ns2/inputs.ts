import { streamsOf } from '../../src/research/sim/chance.ts';
import { walksOf } from '../../src/research/sim/mobility/table.ts';
import type { SimSettings } from '../../src/research/sim/settings.ts';

/** One request, as both simulators make it. Times are in seconds. */
export interface Request {
  at: number;
  asker: number;
  server: number;
}

/** The nodes from `first` up to `end` in ns-2's movement format, which both simulators then read. */
export function movementFile(
  settings: SimSettings,
  seed: number,
  first: number,
  end: number,
): string {
  const lines = walksOf(settings, streamsOf(seed))
    .map((walk, node) => {
      const name = `$node_(${node})`;
      let leg = walk.next().value;
      const orders = [`${name} set X_ ${leg.x}`, `${name} set Y_ ${leg.y}`, `${name} set Z_ 0`];
      for (let at = 0; at < settings.duration; at += leg.seconds, leg = walk.next().value) {
        const { x, y, vx, vy, seconds } = leg;
        const goal = `${x + vx * seconds} ${y + vy * seconds}`;
        const speed = Math.hypot(vx, vy);
        if (speed > 0) orders.push(`$ns_ at ${at} "${name} setdest ${goal} ${speed}"`);
      }
      return orders;
    })
    .slice(first, end);
  return `${lines.flat().join('\n')}\n`;
}

/** What `network.tcl` reads first. */
export function parameterFile(
  values: Record<string, number | string>,
  requests: readonly Request[],
): string {
  return [
    ...Object.entries(values).map(([name, value]) => `set ${name} {${value}}`),
    'proc schedule {} {',
    '  global ns_',
    ...requests.map(
      ({ at, asker, server }, number) => `  $ns_ at ${at} "ask ${number} ${asker} ${server}"`,
    ),
    '}\n',
  ].join('\n');
}
