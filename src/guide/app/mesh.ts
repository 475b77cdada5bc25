import type { Hopcache } from '../../browser/page/api/types.ts';
import { readPosts } from './model/posts.ts';
import { settings } from './settings.ts';
import { guide } from './state.ts';

/** All but attachments and photos, in order of need: the first pins have the room if there is too little. */
export const ESSENTIALS = [
  '',
  'theme.css',
  'app/*',
  'schedule.json',
  'venue.json',
  'details.json',
  'manifest.webmanifest',
  'icons/*',
  ...(settings.logo ? [settings.logo] : []),
  'maps/*',
  'pictures/*',
];

/** From the site's root, since the guide may be one folder of a larger site. */
export async function patternsFor(names: string[]): Promise<string[]> {
  const { scope } = await navigator.serviceWorker.ready;
  const folder = new URL('.', location.href).href.slice(scope.length - 1);
  return names.map((name) => folder + name);
}

async function withFeeds(paths: string[], act: 'supersede' | 'refresh'): Promise<void> {
  for (const feed of guide.feeds) {
    const [path = ''] = await patternsFor([feed.name]);
    if (paths.includes(path)) feed[act]();
  }
}

function followBulletins(hopcache: Hopcache): void {
  let reads = 0;
  const read = async (): Promise<void> => {
    const turn = ++reads;
    const bulletins = await hopcache.bulletins().catch(() => undefined);
    if (bulletins && turn === reads) guide.setPosts(readPosts(bulletins));
  };
  hopcache.addEventListener('bulletins', () => void read());
  void read();
}

/** Pins the guide, and takes up corrections and bulletins. On a plain host it does nothing. */
export async function joinMesh(): Promise<void> {
  const hopcache = window.hopcache as Hopcache | undefined;
  if (!hopcache?.ready) return;
  hopcache.addEventListener('update', ({ detail }) => void withFeeds(detail.changed, 'supersede'));
  hopcache.addEventListener('arrived', ({ detail }) => void withFeeds([detail.path], 'refresh'));
  await hopcache.ready;
  const { unavailable } = await hopcache.status();
  if (unavailable && unavailable !== 'no-webrtc') return;
  guide.hopcache = hopcache;
  guide.changed();
  followBulletins(hopcache);

  const patterns = await patternsFor(ESSENTIALS);
  let isPinned = false;
  const onChange = (): void => {
    // A new neighbour, or the uplink's return, may bring what is missing.
    for (const feed of guide.feeds) feed.nudge();
    if (isPinned) return;
    isPinned = true;
    hopcache.pin(patterns).catch(() => (isPinned = false));
  };
  hopcache.addEventListener('change', onChange);
  onChange();
}
