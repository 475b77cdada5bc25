import { html, nothing } from 'lit';
import type { Speaker } from '../../schedule.ts';
import { href } from '../model/route.ts';
import { detail } from '../parts/detail.ts';
import { empty } from '../parts/empty.ts';
import { section } from '../parts/groups.ts';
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
    lead: avatar(found.name),
    actions: found.tagline ? html`<p class="subtitle"><bdi>${found.tagline}</bdi></p>` : nothing,
    body: html`${detail('speakers', id)}
    ${section(t('speaker.sessions'), sessionCards(entries, { withDay: true }))}`,
  };
};

const sorted = new WeakMap<Speaker[], Speaker[]>();

function byName(all: Speaker[]): Speaker[] {
  const { compare } = new Intl.Collator(locale, { ignorePunctuation: true });
  const list = sorted.get(all) ?? [...all].sort((a, b) => compare(a.name, b.name));
  sorted.set(all, list);
  return list;
}

export const speakers: Screen = () => {
  const all = byName(guide.programme.schedule.speakers);
  return {
    title: t('nav.speakers'),
    parent: href('more'),
    body: all.length > 0 ? longList(all, speakerList) : empty('person', t('speaker.none')),
  };
};
