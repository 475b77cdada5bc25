import type { VenueMap } from '../../venue.ts';
import type { Entry } from '../model/programme.ts';

/** The map that a route names; with no name, the first that marks the room, or else the first. */
export function chooseMap(maps: VenueMap[], id: string, room: string | null): VenueMap | undefined {
  if (id) return maps.find((map) => map.id === id);
  return maps.find(({ markers }) => markers.some(({ name }) => name === room)) ?? maps[0];
}

/** What is on in a room, from sessions in order of start. A talk outranks an all-day exhibition. */
export function nowAndNext(
  sessions: Entry[],
  room: string,
  nowMs: number,
): { now?: Entry; next?: Entry } {
  const ahead = sessions.filter((s) => s.room === room && !s.cancelled && s.endMs > nowMs);
  return {
    now: ahead.filter(({ startMs }) => startMs <= nowMs).at(-1),
    next: ahead.find(({ startMs }) => startMs > nowMs),
  };
}
