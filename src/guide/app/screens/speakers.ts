import { html, nothing, type TemplateResult } from 'lit';
import type { Speaker } from '../../schedule.ts';
import { href } from '../model/route.ts';
import { replace } from '../navigation.ts';
import { detail } from '../parts/detail.ts';
import { empty } from '../parts/empty.ts';
import { grouped, section } from '../parts/groups.ts';
import { avatar, speakerList } from '../parts/item.ts';
import { longList } from '../parts/long-list.ts';
import { sessionCards } from '../parts/session-card.ts';
import type { Screen } from '../screen.ts';
import { locale } from '../settings.ts';
import { guide } from '../state.ts';
import { t } from '../words.ts';

export const speaker: Screen = ({ id }) => {
  const { programme } = guide;
  const found = programme.speakers.get(id);
  if (!found) return undefined;
  const entries = programme.sessions.filter((entry) => entry.speakers.includes(id));
  return {
    title: found.name,
    parent: href('speakers'),
    lead: avatar(found),
    actions: found.tagline ? html`<p class="subtitle"><bdi>${found.tagline}</bdi></p>` : nothing,
    body: html`${detail('speakers', id)}
    ${section(t('speaker.sessions'), sessionCards(entries, { withDay: true }))}`,
  };
};

const collator = new Intl.Collator(locale, { ignorePunctuation: true, sensitivity: 'base' });
const sorted = new WeakMap<Speaker[], Speaker[]>();

function byName(all: Speaker[]): Speaker[] {
  const list = sorted.get(all) ?? [...all].sort((a, b) => collator.compare(a.name, b.name));
  sorted.set(all, list);
  return list;
}

/** Fewer fit a few screens. */
const MANY = 30;

function letterOf({ name }: Speaker): string {
  const [first = ''] = /[\p{L}\p{N}]/u.exec(name) ?? [];
  const [bare = ''] = first.normalize('NFD');
  // Whether Ö is an O, or a letter of its own, is for the language to say.
  const letter = collator.compare(first, bare) === 0 ? bare : first;
  return /\p{L}/u.test(letter) ? letter.toLocaleUpperCase(locale).slice(0, letter.length) : '#';
}

function alphabet(letters: string[], chosen: string | null): TemplateResult {
  const chip = (letter: string): TemplateResult =>
    html`<button
      class="chip"
      aria-pressed=${letter === chosen}
      @click=${() => replace(href('speakers', '', { from: letter === chosen ? '' : letter }))}
    >
      ${letter}
    </button>`;
  return html`<div class="letters" role="group" aria-label=${t('speaker.letters')}>
    ${letters.map(chip)}
  </div>`;
}

function directory(all: Speaker[], from: string | null): TemplateResult {
  if (all.length < MANY) return longList(all, speakerList);
  const letters = all.map(letterOf);
  const shown = all.slice(Math.max(0, letters.indexOf(from ?? '')));
  return html`${alphabet([...new Set(letters)], from)}
  ${longList(shown, (some) => grouped(some, letterOf, (letter, members) => section(letter, speakerList(members))))}`;
}

export const speakers: Screen = ({ query }) => {
  const all = byName(guide.programme.schedule.speakers);
  return {
    title: t('nav.speakers'),
    parent: href('more'),
    body: all.length > 0 ? directory(all, query.get('from')) : empty('person', t('speaker.none')),
  };
};
