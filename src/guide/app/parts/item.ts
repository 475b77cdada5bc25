import { html, nothing, type TemplateResult } from 'lit';
import { keyed } from 'lit/directives/keyed.js';
import type { Speaker } from '../../schedule.ts';
import { href } from '../model/route.ts';
import { icon } from './icons.ts';

/** A row of a `.menu`. */
export function item(link: string, picture: unknown, label: string, hint = ''): TemplateResult {
  return html`<li>
    <a class="item" href=${link} target=${link.startsWith('#') ? nothing : '_blank'}>
      ${picture}
      <span class="label">
        <bdi>${label}</bdi> ${hint ? html`<small><bdi>${hint}</bdi></small>` : nothing}
      </span>
      ${icon('forward')}
    </a>
  </li>`;
}

/** The initials stay under the photo, for when that has not reached the phone. */
export function avatar({ name, photo }: Speaker): TemplateResult {
  const [first = '', ...others] = name
    .split(/\s+/)
    .flatMap((word) => /^[\p{L}\p{N}]/u.exec(word) ?? []);
  const initials = (first + (others.at(-1) ?? '')).toUpperCase();
  const hide = ({ target }: Event): void => void ((target as HTMLElement).hidden = true);
  const picture =
    photo && keyed(photo, html`<img src=${photo} alt="" loading="lazy" @error=${hide} />`);
  return html`<span class="avatar" aria-hidden="true"
    >${initials || icon('person')}${picture}</span
  >`;
}

export function speakerList(speakers: Speaker[]): TemplateResult {
  return html`<ul class="menu">
    ${speakers.map((each) => item(href('speaker', each.id), avatar(each), each.name, each.tagline))}
  </ul>`;
}
