import type { Format } from './format.ts';
import { amountIn, BrokenLine, fieldsOf, isNumber, numberIn, type Line } from './lines.ts';
import { movementTrace, type Waypoint } from './movement.ts';

/** BonnMotion's `Scenario.write` opens a file with this comment when waypoints have a height. */
const fieldsPerWaypoint = (text: string): number => (/^\s*#3D/.test(text) ? 4 : 3);

function pathOf(line: Line, stride: number): Waypoint[] {
  const fields = fieldsOf(line);
  const path: Waypoint[] = [];
  for (let at = 0; at < fields.length; at += stride) {
    const of = `of waypoint ${path.length + 1}`;
    const time = amountIn(line, fields[at], `time ${of}`);
    if (time < (path.at(-1)?.time ?? 0)) {
      throw new BrokenLine(line, `the time ${of}, ${time}, is before the one that it follows`);
    }
    const x = numberIn(line, fields[at + 1], `x ${of}`);
    const y = numberIn(line, fields[at + 2], `y ${of}`);
    if (stride === 4) numberIn(line, fields[at + 3], `z ${of}`);
    path.push({ time, x, y });
  }
  return path;
}

export const bonnmotion: Format = {
  title: 'a BonnMotion trace',
  expects: 'one node\'s waypoints, "t x y t x y …" in order of time ("t x y z" after a "#3D" line)',

  resembles(line, text) {
    const fields = fieldsOf(line);
    return fields.length % fieldsPerWaypoint(text) === 0 && fields.slice(0, 3).every(isNumber);
  },

  read(lines, text) {
    const stride = fieldsPerWaypoint(text);
    return movementTrace(lines.map((line) => pathOf(line, stride)));
  },
};
