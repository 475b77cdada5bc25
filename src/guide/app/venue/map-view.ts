import { html, type PropertyValues, type TemplateResult } from 'lit';
import type { Marker, VenueMap } from '../../venue.ts';
import { GuideElement } from '../element.ts';
import { guide } from '../state.ts';
import { t } from '../words.ts';
import { showPlace } from './show.ts';
import { Viewport } from './viewport.ts';

const STEP_PX = 64;
const STEP_ZOOM = 1.6;

const KEYS: Record<string, (viewport: Viewport) => void> = {
  ArrowLeft: (viewport) => viewport.panBy(-STEP_PX, 0),
  ArrowRight: (viewport) => viewport.panBy(STEP_PX, 0),
  ArrowUp: (viewport) => viewport.panBy(0, -STEP_PX),
  ArrowDown: (viewport) => viewport.panBy(0, STEP_PX),
  '+': (viewport) => viewport.zoomBy(STEP_ZOOM),
  '=': (viewport) => viewport.zoomBy(STEP_ZOOM),
  '-': (viewport) => viewport.zoomBy(1 / STEP_ZOOM),
  '0': (viewport) => viewport.fit(),
};

const BUTTONS = [
  { key: '+', label: 'map.zoomIn', path: 'M5 12h14M12 5v14' },
  { key: '-', label: 'map.zoomOut', path: 'M5 12h14' },
  { key: '0', label: 'map.fit', path: 'M4 9V4h5m6 0h5v5m0 6v5h-5m-6 0H4v-5' },
] as const;

/** One map with its pins. Another picture needs another element. */
export class MapView extends GuideElement {
  static override properties = { map: {}, room: {}, isMissing: { state: true } };
  declare map: VenueMap;
  declare room: string | null;
  declare isMissing: boolean;

  #viewport: Viewport | undefined;
  /** A pin that was tapped is in sight already, and should stay under the finger. */
  #tapped: Marker | undefined;

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.#viewport?.close();
  }

  protected override updated(changed: PropertyValues): void {
    const frame = this.querySelector<HTMLElement>('.map-frame');
    const sheet = this.querySelector<HTMLElement>('.map-sheet');
    if (!frame || !sheet) return;
    this.#viewport ??= new Viewport(frame, sheet, this.map);
    const marker = this.map.markers.find(({ name }) => name === this.room);
    if (!changed.has('room') || !marker) return;
    if (this.#tapped?.name === marker.name) this.#viewport.reveal(this.#tapped);
    else this.#viewport.centre(marker);
    this.#tapped = undefined;
  }

  protected override render(): TemplateResult {
    const { title, image, markers } = this.map;
    return html`<div
        class="map-frame"
        role="group"
        tabindex="0"
        aria-label=${title}
        aria-describedby="map-keys"
        @keydown=${this.#onKey}
      >
        <div class="map-sheet">
          ${
            this.isMissing
              ? ''
              : html`<img src=${image} alt="" @error=${() => (this.isMissing = true)} />`
          }
          ${markers.map((marker) => this.#pin(marker))}
        </div>
      </div>
      <p id="map-keys" class="map-keys">${t('map.keys')}</p>
      ${
        this.isMissing
          ? html`<p class="notice warn" role="alert">
              ${t('map.noImage')}
              <button class="button" @click=${() => (this.isMissing = false)}>
                ${t('map.retry')}
              </button>
            </p>`
          : ''
      }
      <div class="map-zoom">
        ${BUTTONS.map(
          ({ key, label, path }) =>
            html`<button class="icon-button" aria-label=${t(label)} @click=${() => this.#do(key)}>
              <svg class="icon" viewBox="0 0 24 24" aria-hidden="true"><path d=${path} /></svg>
            </button>`,
        )}
      </div>`;
  }

  #pin(marker: Marker): TemplateResult {
    const { name, x, y } = marker;
    const isChosen = name === this.room;
    return html`<button
      class="map-pin ${guide.programme.rooms.includes(name) ? 'is-room' : ''} ${y < 0.25 ? 'is-high' : ''}"
      .style=${`left: ${x * 100}%; top: ${y * 100}%; --across: ${x}`}
      aria-pressed=${isChosen}
      @click=${() => {
        this.#tapped = isChosen ? undefined : marker;
        showPlace(this.map.id, isChosen ? null : name);
      }}
      @focus=${({ target }: Event) => {
        if ((target as Element).matches(':focus-visible')) this.#viewport?.reveal(marker);
      }}
    >
      <svg viewBox="0 0 24 32" aria-hidden="true">
        <path d="M12 31C7 24 1.5 19 1.5 12a10.5 10.5 0 0 1 21 0C22.5 19 17 24 12 31z" />
        <circle cx="12" cy="12" r="4" />
      </svg>
      <span dir="auto">${name}</span>
    </button>`;
  }

  #do(key: string): void {
    if (this.#viewport) KEYS[key]?.(this.#viewport);
  }

  readonly #onKey = (event: KeyboardEvent): void => {
    // With a modifier, these keys zoom the page or go back.
    if (!(event.key in KEYS) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    this.#do(event.key);
  };
}

customElements.define('guide-map', MapView);
