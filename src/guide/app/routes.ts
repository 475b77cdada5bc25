import { html } from 'lit';
import type { Route } from './model/route.ts';
import { browseButton, empty } from './parts/empty.ts';
import type { Screen, View } from './screen.ts';
import { news } from './screens/news.ts';
import { now } from './screens/now.ts';
import { programme } from './programme/screen.ts';
import { saved } from './screens/saved.ts';
import { session } from './screens/session.ts';
import { speaker, speakers } from './screens/speakers.ts';
import { guide } from './state.ts';
import { t } from './words.ts';

type Load = () => Promise<{ default: Screen }>;

const screens = new Map<string, Screen>(
  Object.entries({ now, programme, session, speaker, speakers, saved, news }),
);

const ON_DEMAND = new Map<string, Load>([
  ['search', () => import('./search/screen.ts')],
  ['more', () => import('./screens/more.ts')],
  ['map', () => import('./venue/map.ts')],
  ['page', () => import('./venue/page.ts')],
  ['plan', () => import('./screens/plan.ts')],
  ['share', () => import('./venue/share.ts')],
  ['staff', () => import('./staff/desk.ts')],
]);

const NEED_VENUE = ['map', 'page'];
const NEED_NOTHING = ['more', 'news'];

/** Stands in for a screen that is on its way. */
export type Waiting = View & { isWaiting: true };

const loading = (): Waiting => ({ title: t('app.loading'), body: '', isWaiting: true });

function notOpened(): View {
  // A browser remembers that a module failed, until the page is loaded again.
  const reload = html`<button class="button primary" @click=${() => location.reload()}>
    ${t('app.reload')}
  </button>`;
  return { title: t('app.notOpened'), body: empty('warning', '', t('app.notOpenedHint'), reload) };
}

function notFound(): View {
  const body = empty('search', '', t('app.notFoundHint'), browseButton());
  return { title: t('app.notFound'), body, parent: '#/' };
}

function load(name: string): void {
  const loader = ON_DEMAND.get(name);
  if (!loader || screens.has(name)) return;
  screens.set(name, loading);
  void loader()
    .then(
      (module) => screens.set(name, module.default),
      () => screens.set(name, notOpened),
    )
    .then(guide.changed);
}

export function viewOf(route: Route): View | Waiting {
  load(route.name);
  const screen = screens.get(route.name);
  if (!screen) return notFound();
  const feed = NEED_VENUE.includes(route.name) ? guide.venue : guide.schedule;
  if (feed.value || NEED_NOTHING.includes(route.name)) return screen(route) ?? notFound();
  if (!feed.hasFailed) return loading();
  return { title: t('app.notHere'), body: empty('download', '', t('app.notHereHint')) };
}
