import type { Format } from './format.ts';
import { BrokenLine, fieldsOf, isNumber, numberIn, type Line } from './lines.ts';
import { movementTrace, type Waypoint } from './movement.ts';

const BOUNDS = ['minTime', 'maxTime', 'minX', 'maxX', 'minY', 'maxY', 'minZ', 'maxZ'];

/** As in the ONE's `ExternalMovementReader`, times and places count from the header's minima. */
function originIn(header: Line): Waypoint {
  const fields = fieldsOf(header);
  if (fields.length !== 6 && fields.length !== 8) {
    throw new BrokenLine(header, `the header has ${fields.length} fields`);
  }
  const bounds = fields.map((field, index) => numberIn(header, field, BOUNDS[index] as string));
  const [time = 0, , x = 0, , y = 0] = bounds;
  return { time, x, y };
}

export const oneMovement: Format = {
  title: 'a movement trace of the ONE',
  expects: '"time id x y" in order of time, after a header "minTime maxTime minX maxX minY maxY"',

  resembles(line) {
    const fields = fieldsOf(line);
    const [time, , x, y] = fields;
    return fields.length === 4 && [time, x, y].every(isNumber);
  },

  read([header, ...lines]) {
    const origin = originIn(header as Line);
    const paths = new Map<string, Waypoint[]>();
    for (const line of lines) {
      const fields = fieldsOf(line);
      if (fields.length !== 4) throw new BrokenLine(line, `it has ${fields.length} fields`);
      const [when, id = '', x, y] = fields;
      const time = numberIn(line, when, 'time') - origin.time;
      const path = paths.get(id) ?? [];
      if (time < (path.at(-1)?.time ?? 0)) {
        const earlier = path.length > 0 ? `node ${id}'s last` : "the header's minTime";
        throw new BrokenLine(line, `the time ${when} is before ${earlier}`);
      }
      path.push({
        time,
        x: numberIn(line, x, 'x') - origin.x,
        y: numberIn(line, y, 'y') - origin.y,
      });
      paths.set(id, path);
    }
    return movementTrace([...paths.values()]);
  },
};
