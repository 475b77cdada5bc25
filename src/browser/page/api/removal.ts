import { wipeStores } from '../../store/wipe.ts';
import { OWN_PATHS } from '../../../content/paths.ts';
import type { Preferences } from '../preferences.ts';

/** A terminal that has just stopped still has small writes on their way. */
const LAST_WRITES_MS = 500;

/** The page's part in the kill switch. A worker of the site's own is left registered. */
export async function removeHopcache(root: URL, preferences: Preferences): Promise<void> {
  await new Promise((resolve) => setTimeout(resolve, LAST_WRITES_MS));
  const registration = await navigator.serviceWorker.getRegistration(root);
  const { active, waiting, installing } = registration ?? {};
  const url = new URL(OWN_PATHS.worker, root).href;
  if ((installing ?? waiting ?? active)?.scriptURL === url) await registration?.unregister();
  await wipeStores(root);
  preferences.clear();
}
