import { href } from '../model/route.ts';
import { here, replace } from '../navigation.ts';
import { guide } from '../state.ts';
import { chooseMap } from './places.ts';

/**
 * Chooses a place, or none, on a map. Another path would draw the screen anew, and lose the zoom
 * and the focus, so where the path names another map, `on` overrules it.
 */
export function showPlace(mapId: string, room: string | null): void {
  const { id } = here.route;
  const implied = chooseMap(guide.venue.value?.maps ?? [], id, room);
  replace(href('map', id, { room, on: implied?.id === mapId ? null : mapId }));
}
