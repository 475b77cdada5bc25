import type { Dialling, SeedDialler } from '../../../peer/dial/dialler.ts';
import type { Preferences } from '../preferences.ts';
import { onTabEvent } from '../own/events.ts';

export const diallingIn = (preferences: Preferences, mayDial?: () => boolean): Dialling => ({
  async load() {
    if (mayDial?.() === false) throw new Error('No seed is dialled just now.');
    return (await import('../../../peer/dial/from-browser.ts')).dialFromBrowser;
  },
  memory: { load: () => preferences.get('seeds'), save: (text) => preferences.set('seeds', text) },
});

/** A poster's link may open in any tab, which leaves its addresses for the leader to take. */
export function followPosters(
  preferences: Preferences,
  seeds: SeedDialler,
  signal: AbortSignal,
): void {
  const take = (): void => {
    const addresses = preferences.takePosterSeeds();
    if (addresses.length > 0) seeds.scan(addresses);
  };
  for (const type of ['storage', 'hashchange']) onTabEvent(type, take, { signal });
  take();
}
