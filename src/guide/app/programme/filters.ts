import { html, nothing, type TemplateResult } from 'lit';
import { live } from 'lit/directives/live.js';
import { ref } from 'lit/directives/ref.js';
import { icon } from '../parts/icons.ts';
import { guide } from '../state.ts';
import { languageName, t } from '../words.ts';
import {
  clearFilters,
  FACETS,
  optionsOf,
  setFilters,
  type Facet,
  type Filters,
} from './choices.ts';

/** A longer list starts folded, so that the others stay in sight. */
const FEW = 8;

let isOpen = false;

function setOpen(open: boolean): void {
  isOpen = open;
  guide.changed();
}

addEventListener('hashchange', () => (isOpen = false));

const nameOf = (facet: Facet, value: string): string =>
  facet === 'language' ? languageName(value) : value;

function toggle(facet: Facet, value: string, chosen: Filters): void {
  const others = chosen[facet].filter((each) => each !== value);
  setFilters({ [facet]: others.length < chosen[facet].length ? others : [...others, value] });
}

export function filterButton(chosen: Filters): unknown {
  const count = Object.values(chosen).flat().length;
  if (count === 0 && FACETS.every((facet) => optionsOf(facet).length < 2)) return nothing;
  return html`<button
    class="button ${count ? 'chosen' : ''}"
    aria-haspopup="dialog"
    @click=${() => setOpen(true)}
  >
    ${icon('filter')} ${t('programme.filter')}
  </button>`;
}

/** Each filter in force, to be taken off with a tap. */
export function filterChips(chosen: Filters): unknown {
  const chips = FACETS.flatMap((facet) =>
    chosen[facet].map(
      (value) =>
        html`<button
          class="chip"
          aria-label=${t('programme.unfilter', { name: nameOf(facet, value) })}
          @click=${() => toggle(facet, value, chosen)}
        >
          <bdi>${nameOf(facet, value)}</bdi> ${icon('close')}
        </button>`,
    ),
  );
  return chips.length > 0 ? html`<div class="actions in-force">${chips}</div>` : nothing;
}

function group(facet: Facet, chosen: Filters): unknown {
  const options = optionsOf(facet);
  if (options.length < 2) return nothing;
  const box = (value: string): TemplateResult =>
    html`<label>
      <input
        type="checkbox"
        .checked=${live(chosen[facet].includes(value))}
        @change=${() => toggle(facet, value, chosen)}
      />
      <bdi>${nameOf(facet, value)}</bdi>
    </label>`;
  const count = chosen[facet].length;
  return html`<details ?open=${options.length <= FEW}>
    <summary>
      ${t(`programme.${facet}`)} ${count ? html`<span class="tag">${count}</span>` : nothing}
    </summary>
    ${options.map(box)}
  </details>`;
}

function show(dialog?: Element): void {
  queueMicrotask(() => dialog instanceof HTMLDialogElement && !dialog.open && dialog.showModal());
}

export function filterSheet(chosen: Filters, count: number): unknown {
  if (!isOpen) return nothing;
  const close = ({ target }: Event): void => (target as Element).closest('dialog')?.close();
  return html`<dialog
    class="sheet"
    aria-labelledby="sheet-title"
    ${ref(show)}
    @close=${() => setOpen(false)}
  >
    <h2 id="sheet-title">${t('programme.filter')}</h2>
    <div class="facets">${FACETS.map((facet) => group(facet, chosen))}</div>
    <div class="pair">
      <button class="button" @click=${clearFilters}>${t('programme.clear')}</button>
      <button class="button primary" @click=${close}>${t('programme.show', { count })}</button>
    </div>
  </dialog>`;
}
