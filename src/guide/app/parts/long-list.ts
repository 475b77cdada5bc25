import { html, nothing, type TemplateResult } from 'lit';
import { keyed } from 'lit/directives/keyed.js';
import { ref } from 'lit/directives/ref.js';
import { here, showMore } from '../navigation.ts';
import { t } from '../words.ts';

const STEP = 16;
/** Someone who is typing a search replaces the list sooner than this, or waits for only a few items. */
const TYPING = { pauseMs: 300, step: 4 };

let growth: ReturnType<typeof setTimeout> | undefined;

const nearing = new IntersectionObserver(
  (sightings) => {
    if (!sightings.some(({ isIntersecting }) => isIntersecting)) return;
    clearTimeout(growth);
    const isTyping = document.activeElement?.matches('input') && scrollY === 0;
    const { pauseMs, step } = isTyping ? TYPING : { pauseMs: 0, step: STEP };
    growth = setTimeout(() => showMore(step), pauseMs);
  },
  // The document as root: in a frame from another origin, the default ignores the margin.
  { root: document, rootMargin: '0px 0px 1200px' },
);

function watch(end?: Element): void {
  clearTimeout(growth);
  nearing.disconnect();
  if (end) nearing.observe(end);
}

/** Draws the start of a list, and more as its end comes near. A screen has at most one. */
export function longList<Item>(items: Item[], draw: (items: Item[]) => unknown): TemplateResult {
  const { shown } = here.visit;
  // A new button each time, so that the observer reports one that is still in reach.
  const end = keyed(
    `${shown} ${here.visit.key} ${here.route.query}`,
    html`<button class="button more" ${ref(watch)} @click=${() => showMore(STEP)}>
      ${t('app.showMore')}
    </button>`,
  );
  return html`${draw(items.slice(0, shown))} ${items.length > shown ? end : nothing}`;
}
