import { html, nothing, type TemplateResult } from 'lit';
import { live } from 'lit/directives/live.js';
import { href } from '../model/route.ts';
import { replace } from '../navigation.ts';
import { empty } from '../parts/empty.ts';
import { section } from '../parts/groups.ts';
import { icon } from '../parts/icons.ts';
import { speakerList } from '../parts/item.ts';
import { longList } from '../parts/long-list.ts';
import { trackStyle } from '../parts/placing.ts';
import { sessionCards } from '../parts/session-card.ts';
import type { Screen } from '../screen.ts';
import { guide } from '../state.ts';
import { t } from '../words.ts';
import { Finder, type Found } from './finder.ts';

/** The longest that a key press waits behind the indexing. */
const SLICE_MS = 8;
/** More would push the sessions off a phone's screen. */
const SPEAKERS_FIRST = 3;

let finder: Finder | undefined;
let isIndexing = false;

async function indexAbstracts(): Promise<void> {
  if (isIndexing) return;
  isIndexing = true;
  while (finder && guide.details.value && !finder.hasIndexed(guide.details.value)) {
    await new Promise((resolve) => setTimeout(resolve));
    const untilMs = performance.now() + SLICE_MS;
    const details = guide.details.value;
    while (performance.now() < untilMs && !finder.hasIndexed(details)) finder.index(details, 2);
  }
  isIndexing = false;
  guide.changed();
}

function suggestions(): TemplateResult {
  const tracks = [...guide.programme.colours.keys()].map(
    (track) =>
      html`<a class="chip" href=${href('programme', '', { day: 'all', track })}>
        <span class="track" .style=${trackStyle(track)}><bdi>${track}</bdi></span>
      </a>`,
  );
  if (tracks.length === 0) return empty('search', '', t('search.hint'));
  return section(t('search.tracks'), html`<div class="actions">${tracks}</div>`);
}

function results({ sessions, speakers }: Found, query: string): TemplateResult {
  if (sessions.length + speakers.length === 0) {
    return empty('search', t('search.none', { query }), t('search.noneHint'));
  }
  const title = t('nav.speakers');
  if (sessions.length === 0) return section(title, longList(speakers, speakerList));
  const people = speakers.slice(0, SPEAKERS_FIRST);
  const cards = longList(sessions, (shown) =>
    sessionCards(shown, { withDay: true, isRefilled: true }),
  );
  return html`${people.length > 0 ? section(title, speakerList(people)) : nothing}
  ${section(t('speaker.sessions'), cards)}`;
}

function onInput({ target }: Event): void {
  replace(href('search', '', { q: (target as HTMLInputElement).value }));
  if (scrollY > 0) scrollTo(0, 0);
}

/** Enter goes to the first result, which also puts a phone's keyboard away. */
function onSubmit(event: Event): void {
  event.preventDefault();
  document.querySelector<HTMLElement>('.results a')?.focus();
}

const search: Screen = (route) => {
  const { programme, details } = guide;
  if (finder?.programme !== programme) finder = new Finder(programme);
  details.need();
  const isComplete = finder.hasIndexed(details.value);
  if (details.value && !isComplete) void indexAbstracts();

  const query = route.query.get('q') ?? '';
  const found = query.trim() ? finder.find(query) : undefined;
  const count = found && t('programme.count', { count: found.sessions.length });
  return {
    title: t('nav.search'),
    body: html`<form class="finder" role="search" @submit=${onSubmit}>
        ${icon('search')}
        <input
          class="input"
          type="search"
          enterkeyhint="search"
          autocomplete="off"
          autocapitalize="off"
          spellcheck="false"
          data-focus
          aria-label=${t('nav.search')}
          placeholder=${t('search.label')}
          .value=${live(query)}
          @input=${onInput}
        />
      </form>
      <p class="note" role="status">
        ${count}${found?.isNear && found.sessions.length + found.speakers.length > 0 ? ` · ${t('search.near')}` : ''}${found && !isComplete ? ` · ${t('search.partial')}` : ''}
      </p>
      <div class="results stack" data-query=${query} ?data-complete=${isComplete}>
        ${found ? results(found, query) : suggestions()}
      </div>`,
  };
};

export default search;
