import { keep, recall } from '../memory.ts';
import { languagesOf, type Entry } from '../model/programme.ts';
import { href, type Query } from '../model/route.ts';
import { here, replace } from '../navigation.ts';
import { guide } from '../state.ts';

export const FACETS = ['room', 'track', 'kind', 'language'] as const;
export type Facet = (typeof FACETS)[number];
export type Filters = Record<Facet, string[]>;

/** What is remembered between screens and visits. */
let kept = Object(recall('programme')) as Partial<Filters> & { isGrid?: boolean };

/** Changes the address, and shows the top of what it names. */
export function choose(choice: Query): void {
  const query = new URLSearchParams(here.route.query);
  for (const [name, value] of Object.entries(choice)) {
    if (value) query.set(name, value);
    else query.delete(name);
  }
  replace(href('programme') + (String(query) && `?${query}`));
  scrollTo(0, 0);
}

const valuesOf = (entry: Entry, facet: Facet): string[] =>
  facet === 'language' ? languagesOf(entry) : entry[facet] ? [entry[facet]] : [];

/** In the organiser's order. */
export function optionsOf(facet: Facet): string[] {
  const { rooms, colours, sessions } = guide.programme;
  if (facet === 'room') return rooms;
  if (facet === 'track') return [...colours.keys()];
  return [...new Set(sessions.flatMap((entry) => valuesOf(entry, facet)))].sort();
}

/** A link to a room or a track shows that alone. Otherwise the visitor's own filters hold. */
export function filters(): Filters {
  const { query } = here.route;
  const isLinked = FACETS.some((facet) => query.has(facet));
  const own = (facet: Facet): string[] => {
    const values = kept[facet];
    return Array.isArray(values) && values.length > 0
      ? optionsOf(facet).filter((value) => values.includes(value))
      : [];
  };
  return Object.fromEntries(
    FACETS.map((facet) => [facet, isLinked ? query.getAll(facet) : own(facet)]),
  ) as Filters;
}

export function setFilters(changes: Partial<Filters>): void {
  keep('programme', (kept = { ...kept, ...filters(), ...changes }));
  choose(Object.fromEntries(FACETS.map((facet) => [facet, ''])));
}

export const clearFilters = (): void => setFilters({ room: [], track: [], kind: [], language: [] });

export const passes = (entry: Entry, chosen: Filters): boolean =>
  FACETS.every(
    (facet) =>
      chosen[facet].length === 0 ||
      valuesOf(entry, facet).some((value) => chosen[facet].includes(value)),
  );

export const isGrid = (): boolean => kept.isGrid === true;

export function setGrid(isOn: boolean): void {
  keep('programme', (kept = { ...kept, isGrid: isOn }));
  choose({});
}
