import { html, nothing, type TemplateResult } from 'lit';
import { keyed } from 'lit/directives/keyed.js';
import type { VenueMap } from '../../venue.ts';
import type { Entry } from '../model/programme.ts';
import { href } from '../model/route.ts';
import { browseButton, empty } from '../parts/empty.ts';
import { icon } from '../parts/icons.ts';
import { titleOf } from '../parts/placing.ts';
import type { Screen } from '../screen.ts';
import { guide } from '../state.ts';
import { t } from '../words.ts';
import './map-view.ts';
import './map.css';
import { chooseMap, nowAndNext } from './places.ts';
import { showPlace } from './show.ts';

function row(label: string, session: Entry | undefined, nowMs: number): unknown {
  if (!session) return nothing;
  const { clock } = guide;
  const isToday = clock.dayOf(session.startMs) === clock.dayOf(nowMs);
  const day = isToday ? '' : `${clock.day(clock.dateOf(session.startMs), 'short')} `;
  const when =
    session.startMs <= nowMs
      ? t('time.until', { time: clock.time(session.endMs) })
      : day + clock.time(session.startMs);
  return html`<a class="place-session" href=${href('session', session.id)}>
    <small><b>${label}</b> · ${when}</small>
    <bdi>${titleOf(session)}</bdi>
  </a>`;
}

function place(map: VenueMap, room: string): TemplateResult {
  const nowMs = Date.now();
  const { now, next } = nowAndNext(guide.programme.sessions, room, nowMs);
  const isRoom = guide.programme.rooms.includes(room);
  const isMarked = map.markers.some(({ name }) => name === room);
  const close = (): void => {
    document.querySelector<HTMLElement>('.map-frame')?.focus({ preventScroll: true });
    showPlace(map.id, null);
  };
  return html`<section class="card place">
    <div class="place-head">
      <h2><bdi>${room}</bdi></h2>
      ${
        isRoom
          ? html`<a href=${href('programme', '', { room, day: 'all' })}>${t('map.all')}</a>`
          : nothing
      }
      <button class="icon-button" aria-label=${t('map.close', { place: room })} @click=${close}>
        ${icon('close')}
      </button>
    </div>
    ${isMarked ? nothing : html`<p class="quiet">${t('map.unmarked')}</p>`}
    ${row(t('map.now'), now, nowMs)} ${row(t('map.next'), next, nowMs)}
    ${isRoom && !now && !next ? html`<p class="quiet">${t('map.over')}</p>` : nothing}
  </section>`;
}

/** The places of all maps, rooms first, since a visitor need not know which map has one. */
function places(maps: VenueMap[], shown: VenueMap, room: string | null): unknown {
  const homes = new Map<string, VenueMap>();
  for (const map of maps) {
    for (const { name } of map.markers) if (map === shown || !homes.has(name)) homes.set(name, map);
  }
  const names = new Set([
    ...guide.programme.rooms.filter((name) => homes.has(name)),
    ...homes.keys(),
  ]);
  if (homes.size === 0) return nothing;
  return html`<div class="map-places" role="group" aria-label=${t('map.places')}>
    ${[...names].map(
      (name) =>
        html`<button
          class="chip"
          dir="auto"
          aria-pressed=${name === room}
          @click=${() => showPlace((homes.get(name) ?? shown).id, name)}
        >
          ${name}
        </button>`,
    )}
  </div>`;
}

function switcher(maps: VenueMap[], shown: VenueMap): unknown {
  if (maps.length < 2) return nothing;
  return html`<nav class="map-choice" aria-label=${t('map.maps')}>
    ${maps.map(
      ({ id, title }) =>
        html`<a
          class="chip"
          dir="auto"
          href=${href('map', id)}
          aria-current=${id === shown.id ? 'page' : nothing}
          >${title}</a
        >`,
    )}
  </nav>`;
}

const screen: Screen = ({ id, query }) => {
  const maps = guide.venue.value?.maps ?? [];
  const room = query.get('room');
  const map = chooseMap(maps, query.get('on') ?? id, room);
  const title = t('map.title');
  if (!map)
    return id ? undefined : { title, body: empty('map', t('map.none'), '', browseButton()) };
  return {
    title,
    isWide: true,
    body: html`<div class="map-screen">
      ${switcher(maps, map)}
      ${keyed(map.image, html`<guide-map .map=${map} .room=${room}></guide-map>`)}
      <div class="map-side">
        <div aria-live="polite">${room ? place(map, room) : nothing}</div>
        ${places(maps, map, room)}
      </div>
    </div>`,
  };
};

export default screen;
