import type { Format } from './format.ts';
import { amountIn, BrokenLine, numberIn, type Line } from './lines.ts';
import { movementTrace, type Waypoint } from './movement.ts';

/** The forms are those that ns-2's `setdest.cc` prints. */
const SCHEDULED = /^\$ns_?\s+at\s+(\S+)\s+["{]\s*(.*?)\s*["}]$/;
const PLACE = /^\\?\$node_\((\d+)\)\s+set\s+([XYZ])_\s+(\S+)$/;
const SET_OUT = /^\\?\$node_\((\d+)\)\s+setdest\s+(\S+)\s+(\S+)\s+(\S+)$/;
/** Hop counts for ns-2's omniscient observer, which say nothing of where a node is. */
const OBSERVER = /^(\\?\$god_\s|set\s+god_\s)/;

type Order = { line: Line; node: number; time: number } & (
  { axis: string; value: number } | { x: number; y: number; speed: number }
);

function orderIn(line: Line): Order[] {
  const statement = line.text.replace(/\s*;\s*(#.*)?$/, '');
  const [, when, command = statement] = SCHEDULED.exec(statement) ?? [];
  const time = when === undefined ? 0 : amountIn(line, when, 'time');
  if (OBSERVER.test(command)) return [];

  const [, placed, axis, value] = PLACE.exec(command) ?? [];
  if (axis) return [{ line, node: Number(placed), time, axis, value: numberIn(line, value, axis) }];

  const [, mover, x, y, speed] = SET_OUT.exec(command) ?? [];
  if (!mover) throw new BrokenLine(line, 'it neither places nor moves a node');
  const goal = { x: numberIn(line, x, 'x'), y: numberIn(line, y, 'y') };
  return [{ line, node: Number(mover), time, ...goal, speed: amountIn(line, speed, 'speed') }];
}

/** Ends a path at `time`, part of the way along a leg if a new order interrupts it. */
function stopAt(path: Waypoint[], time: number): Waypoint {
  const last = path.at(-1) as Waypoint;
  if (last.time === time) return last;
  const here = { ...last, time };
  if (last.time > time) {
    path.pop();
    const from = path.at(-1) as Waypoint;
    if (from.time === time) return from;
    const share = (time - from.time) / (last.time - from.time);
    here.x = from.x + share * (last.x - from.x);
    here.y = from.y + share * (last.y - from.y);
  }
  path.push(here);
  return here;
}

function pathOf(orders: Order[]): Waypoint[] {
  const startOn = (axis: string): number => {
    const place = orders.findLast((one) => one.time === 0 && 'axis' in one && one.axis === axis);
    if (place && 'axis' in place) return place.value;
    const { line, node } = orders[0] as Order;
    throw new BrokenLine(line, `node ${node} has no starting ${axis}_`);
  };
  const path = [{ time: 0, x: startOn('X'), y: startOn('Y') }];
  for (const order of orders.toSorted((a, b) => a.time - b.time)) {
    if ('axis' in order) {
      if (order.time === 0 || order.axis === 'Z') continue;
      path.push({ ...stopAt(path, order.time), [order.axis.toLowerCase()]: order.value });
    } else {
      const { time, x, y, speed } = order;
      const here = stopAt(path, time);
      const seconds = Math.hypot(x - here.x, y - here.y) / speed;
      if (seconds > 0 && seconds < Infinity) path.push({ time: time + seconds, x, y });
    }
  }
  return path;
}

export const ns2: Format = {
  title: 'an ns-2 trace',
  expects: '$node_(i) set X_ x (or Y_, Z_), or $ns_ at t "$node_(i) setdest x y speed"',

  resembles: (line) => /^\$(ns|node_|god_)/.test(line.text),

  read(lines) {
    const byNode = new Map<number, Order[]>();
    for (const order of lines.flatMap(orderIn)) {
      if (!byNode.get(order.node)?.push(order)) byNode.set(order.node, [order]);
    }
    const paths = [...byNode].sort(([a], [b]) => a - b).map(([, orders]) => pathOf(orders));
    return movementTrace(paths);
  },
};
