import type { Random } from '../chance.ts';
import type { SimSettings } from '../settings.ts';
import { drawPause, drawSpeed, rest, run, type Point, type Walk } from './leg.ts';

/** Bai, Sadagopan and Helmy 2003: at a crossing, straight on half the time, or else either way. */
export function* manhattan(settings: SimSettings, random: Random): Walk {
  const { blockLength } = settings;
  const columns = Math.floor(settings.width / blockLength);
  const rows = Math.floor(settings.height / blockLength);
  const pick = (count: number): number => Math.floor(random() * count);
  let column = pick(columns + 1);
  let row = pick(rows + 1);
  const isOpen = ({ x, y }: Point): boolean =>
    column + x >= 0 && column + x <= columns && row + y >= 0 && row + y <= rows;
  const anyOpen = (ways: Point[]): Point => {
    const open = ways.filter(isOpen);
    return open[pick(open.length)] as Point;
  };

  let way = anyOpen(
    [1, -1].flatMap((step) => [
      { x: step, y: 0 },
      { x: 0, y: step },
    ]),
  );
  for (;;) {
    const here = { x: column * blockLength, y: row * blockLength };
    yield rest(here, drawPause(settings, random));
    const seconds = blockLength / drawSpeed(settings, random);
    yield run(here, way.x * blockLength, way.y * blockLength, seconds);
    column += way.x;
    row += way.y;
    way = anyOpen([way, way, { x: -way.y, y: way.x }, { x: way.y, y: -way.x }]);
  }
}
