import { html, nothing, type TemplateResult } from 'lit';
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

export function avatar(name: string): TemplateResult {
  const [first = '', ...others] = name
    .split(/\s+/)
    .flatMap((word) => /^[\p{L}\p{N}]/u.exec(word) ?? []);
  const initials = (first + (others.at(-1) ?? '')).toUpperCase();
  return html`<span class="avatar" aria-hidden="true">${initials || icon('person')}</span>`;
}

export function speakerList(speakers: Speaker[]): TemplateResult {
  return html`<ul class="menu">
    ${speakers.map(({ id, name, tagline }) => item(href('speaker', id), avatar(name), name, tagline))}
  </ul>`;
}
