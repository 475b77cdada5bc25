export interface Place {
  x: number;
  y: number;
}

export const FIELD = { width: 100, height: 60 };
export const RANGE = { min: 12, usual: 32, max: 60 };

/** A chain: each is in range of the next one only. */
export const FIRST_PLACES: Place[] = [
  { x: 12, y: 40 },
  { x: 37, y: 27 },
  { x: 63, y: 40 },
  { x: 88, y: 27 },
];

const MARGIN = 6;
const STEP = 2;

export const distance = (a: Place, b: Place): number => Math.hypot(a.x - b.x, a.y - b.y);

/** Where a newcomer stands: in range of someone, and of as few as can be, so that searches take hops. */
export function freePlace(taken: readonly Place[], range: number): Place {
  let best = { place: { x: FIELD.width / 2, y: FIELD.height / 2 }, worth: -Infinity };
  for (let x = MARGIN; x <= FIELD.width - MARGIN; x += STEP) {
    for (let y = MARGIN; y <= FIELD.height - MARGIN; y += STEP) {
      const distances = taken.map((each) => distance(each, { x, y }));
      const nearest = Math.min(...distances);
      const worth = nearest - distances.filter((each) => each <= range).length / 4;
      if (nearest <= 0.9 * range && worth > best.worth) best = { place: { x, y }, worth };
    }
  }
  return best.place;
}

/** A to Z, and then A2, B2 and so on: the first that is not taken. */
export function freeName(taken: ReadonlyMap<string, unknown>): string {
  for (let index = 0; ; index++) {
    const round = Math.floor(index / 26);
    const name = String.fromCharCode(65 + (index % 26)) + (round > 0 ? round + 1 : '');
    if (!taken.has(name)) return name;
  }
}

/** Hops from any of `from` to each phone that links lead to, the nearest first. */
export function hopsFrom(
  from: readonly string[],
  phones: readonly { name: string; neighbours: readonly string[] }[],
): Map<string, number> {
  const hops = new Map(from.map((name) => [name, 0]));
  for (const [name, count] of hops) {
    for (const next of phones.find((each) => each.name === name)?.neighbours ?? []) {
      if (!hops.has(next)) hops.set(next, count + 1);
    }
  }
  return hops;
}
