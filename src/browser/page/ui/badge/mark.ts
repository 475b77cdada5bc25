import { html, type TemplateResult } from 'lit';

const RING = 'M12 2a10 10 0 1 0 0 20 10 10 0 0 0 0-20';
const PATHS = {
  good: `${RING}M7.5 12.5l3 3 6-6.5`,
  bad: `${RING}M12 7v6m0 4v0`,
  idle: `${RING}M8 12h8`,
  busy: 'M12 2a10 10 0 1 0 10 10',
};

export type Mark = keyof typeof PATHS;

/** A small picture of how something stands. The words beside it always say the same. */
export const mark = (kind: Mark): TemplateResult =>
  html`<svg class="mark ${kind}" viewBox="0 0 24 24" aria-hidden="true">
    <path d=${PATHS[kind]} />
  </svg>`;
