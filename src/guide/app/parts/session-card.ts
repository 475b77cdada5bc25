import { html, nothing, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import type { Entry } from '../model/programme.ts';
import { href } from '../model/route.ts';
import { guide } from '../state.ts';
import { ignoreEcho, setUndoable } from '../undo.ts';
import { duration, t } from '../words.ts';
import { icon } from './icons.ts';
import { formerly, titleOf, trackStyle, whenOf } from './placing.ts';

export interface CardOptions {
  withDay?: boolean;
  /** For a list that changes at every key: its cards stay, and take other sessions' words. */
  isRefilled?: boolean;
  /** For a list that a session leaves when its star is taken off. */
  isPlan?: boolean;
  /** Declarations that place a card in a grid. */
  position?: (entry: Entry) => string;
}

export function toggleSaved(entry: Entry): void {
  guide.setFavourites(guide.plan.toggled(entry));
}

function unsave(entry: Entry, event: MouseEvent): void {
  const before = guide.plan.favourites.get(entry.id);
  toggleSaved(entry);
  ignoreEcho(event);
  if (before) setUndoable({ text: t('saved.dropped', { title: titleOf(entry) }), before });
}

export function marksOf(entry: Entry): unknown {
  const marks = (['full', 'delayed'] as const).filter((mark) => entry[mark] && !entry.cancelled);
  return marks.map(
    (mark) =>
      html`<span class="tag ${mark === 'full' ? 'bad' : 'warn'}">${t(`session.${mark}`)}</span> `,
  );
}

export function clashText(entry: Entry): string {
  const [first, ...others] = guide.plan.clashes(entry);
  if (!first) return '';
  const values = { title: titleOf(first), count: others.length };
  return t(others.length > 0 ? 'saved.clashes' : 'saved.clash', values);
}

/** What has changed: since the visitor saved it if they did, and otherwise since the schedule. */
export function changeOf(entry: Entry): { look: string; label: string; was: string } | undefined {
  const flag = guide.plan.flags.get(entry.id);
  const was = flag?.kind === 'moved' ? flag.seen : entry.was;
  if (entry.cancelled) return { look: 'bad', label: t('session.cancelled'), was: '' };
  if (was) return { look: 'warn', label: t('session.moved'), was: formerly(was, entry) };
  return (
    flag && { look: 'warn', label: t(`session.${flag.kind}`), was: formerly(flag.seen, entry) }
  );
}

function card(entry: Entry, { withDay, position, isPlan }: CardOptions): TemplateResult {
  const { id, room, track, startMs, endMs } = entry;
  const nowMs = Date.now();
  const isSaved = guide.plan.favourites.has(id);
  const isRunning = startMs <= nowMs && nowMs < endMs && !entry.cancelled && !entry.allDay;
  const names = guide.programme.names(entry);
  const change = changeOf(entry);
  const clash = isSaved && clashText(entry);
  const title = titleOf(entry);
  const look = `${entry.service ? 'service' : ''} ${entry.cancelled ? 'cancelled' : ''}`;
  const done = isRunning ? `--done:${(nowMs - startMs) / (endMs - startMs)};` : '';
  return html`<li
    class="session ${look}"
    .style=${trackStyle(track) + done + (position?.(entry) ?? '')}
  >
    <a class="title" href=${href('session', id)}><bdi>${title}</bdi></a>
    ${names.length > 0 ? html`<p class="names"><bdi>${names.join(', ')}</bdi></p>` : nothing}
    <p class="facts">
      ${marksOf(entry)}<span>${whenOf(entry, withDay)}</span>
      ${room ? html`<bdi class="room">${room}</bdi>` : nothing}
      ${track ? html`<span class="track"><bdi>${track}</bdi></span>` : nothing}
      ${
        isRunning
          ? html`<span class="live">${t('time.left', { duration: duration(endMs - nowMs) })}</span>`
          : nothing
      }
    </p>
    ${
      change
        ? html`<p class="facts">
            <span class="tag ${change.look}">${change.label}</span> ${change.was}
          </p>`
        : nothing
    }
    ${entry.note ? html`<p class="names"><bdi>${entry.note}</bdi></p>` : nothing}
    ${clash ? html`<p class="clash">${icon('warning')} <span>${clash}</span></p>` : nothing}
    <button
      class="star icon-button"
      aria-pressed=${isSaved}
      aria-label=${t('session.saveNamed', { title })}
      @click=${(event: MouseEvent) => (isPlan ? unsave(entry, event) : toggleSaved(entry))}
    >
      ${icon('star')}
    </button>
  </li>`;
}

export function sessionCards(entries: Entry[], options: CardOptions = {}): TemplateResult {
  return html`<ul class="sessions">
    ${repeat(
      entries,
      ({ id }, index) => (options.isRefilled ? index : id),
      (entry) => card(entry, options),
    )}
  </ul>`;
}
