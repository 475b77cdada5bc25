import type { Hopcache } from '../../api/types.ts';
import { announcementsOf, type Announcement } from './read.ts';

const USUAL_COUNT = 5;

/** It takes the site's own type and colours. */
const STYLE = `
ul{display:grid;gap:.5em;margin:0;padding:0;list-style:none}
li{padding:.6em .9em;border-inline-start:4px solid;border-radius:4px;background:#8882;overflow-wrap:anywhere}
p{margin:0 0 .2em;white-space:pre-line}`;

function make(tag: string, part: string, ...children: (Node | string)[]): HTMLElement {
  const element = document.createElement(tag);
  if (part) element.setAttribute('part', part);
  element.append(...children);
  return element;
}

function timeOf(at: number, language: string | undefined): string {
  const isToday = new Date(at).toDateString() === new Date().toDateString();
  const options = { dateStyle: isToday ? undefined : 'medium', timeStyle: 'short' } as const;
  try {
    return new Date(at).toLocaleString(language || undefined, options);
  } catch {
    // The page's `lang` is not a language.
    return new Date(at).toLocaleString(undefined, options);
  }
}

function itemOf(
  { text, author, postedAt, editedAt }: Announcement,
  language: string | undefined,
): HTMLElement {
  const words = Object.assign(make('p', 'text', text), { dir: 'auto' });
  return make(
    'li',
    'item',
    words,
    make(
      'small',
      'byline',
      make('bdi', '', author),
      ` · ${timeOf(editedAt ?? postedAt, language)}`,
    ),
  );
}

/** Keeps a `<hopcache-announcements>` up to date until the signal. Its own content shows while there are none. */
export function showAnnouncements(
  host: HTMLElement,
  hopcache: Hopcache,
  signal: AbortSignal,
): void {
  const root = host.shadowRoot ?? host.attachShadow({ mode: 'open' });
  const [list, slot] = [make('ul', 'list'), document.createElement('slot')];
  const sheet = new CSSStyleSheet();
  let [items, reads] = [new Map<string, HTMLElement>(), 0];
  sheet.replaceSync(STYLE);
  root.adoptedStyleSheets = [sheet];
  list.setAttribute('aria-live', 'polite');
  root.replaceChildren(list, slot);

  async function read(): Promise<void> {
    const turn = ++reads;
    const bulletins = await hopcache.bulletins().catch(() => undefined);
    if (!bulletins || turn !== reads) return;
    const language = host.closest<HTMLElement>('[lang]')?.lang;
    const shown = announcementsOf(bulletins).slice(
      0,
      Number(host.getAttribute('max')) || USUAL_COUNT,
    );
    // One that is there stays, so that a screen reader tells only of the new.
    const next = new Map(
      shown.map((each) => {
        const key = `${each.id} ${each.editedAt}`;
        return [key, items.get(key) ?? itemOf(each, language)];
      }),
    );
    for (const [key, item] of items) if (!next.has(key)) item.remove();
    [...next.values()].forEach(
      (item, at) => item.parentNode || list.insertBefore(item, list.children[at] ?? null),
    );
    items = next;
    slot.hidden = next.size > 0;
    host.setAttribute('count', String(next.size));
  }

  hopcache.addEventListener('bulletins', () => void read(), { signal });
  void read();
}
