import type { Hopcache } from '../../api/types.ts';

const TAG = 'hopcache-announcements';

/** Its code loads only where a page has the element. */
export function defineAnnouncements(hopcache: Hopcache): void {
  if (customElements.get(TAG)) return;
  customElements.define(
    TAG,
    class extends HTMLElement {
      #life: AbortController | undefined;

      connectedCallback(): void {
        const { signal } = (this.#life = new AbortController());
        import('./show.ts')
          .then(
            ({ showAnnouncements }) => signal.aborted || showAnnouncements(this, hopcache, signal),
          )
          .catch(() => undefined);
      }

      disconnectedCallback(): void {
        this.#life?.abort();
      }
    },
  );
}
