import encodeQR from 'qr';
import { FRAME_META } from '../../content/site-config.ts';
import { MAX_ZONE_CHARS } from '../../peer/signaling/zone.ts';
import { escapeHtml } from '../http/escape.ts';
import { isLoopback } from '../http/listen.ts';
import { inMemory } from '../http/representation.ts';
import { refusesMethod, respond } from '../http/respond.ts';
import type { Route } from '../staff/route.ts';
import type { Clients } from './clients.ts';

/** In characters as a reader counts them. A zone is as long as a page takes it. */
const MAX_CHARS = { zone: MAX_ZONE_CHARS, title: 120, wifi: 32 };
/** A title's size, by the most UTF-16 units that it may have. A script with many marks takes more. */
const TITLE_SIZES = { large: 26, medium: 56, small: 120, tiny: Infinity };
const MAX_UNITS = 400;

/** The sheet is as high as the paper, and the code gives up what the words need. */
const STYLE = `
@page { margin: 12mm }
:root { font: min(3.4vw, 1.6vh)/1.35 system-ui, sans-serif; color: #111; background: #fff }
body { margin: 0; padding: 1rem; overflow-wrap: anywhere }
main, footer { max-width: 34rem; margin: auto; text-align: center }
main { display: flex; flex-direction: column }
@media print { :root { font-size: 12.5pt } footer { display: none } body { padding: 0 } main { height: 99vh; max-width: 38rem } }
h1 { margin: 0; line-height: 1.2 }
.large { font-size: 2.4rem } .medium { font-size: 1.8rem } .small { font-size: 1.35rem } .tiny { font-size: 1rem }
p { margin: .5rem 0 }
svg { flex: 0 1 22rem; min-height: 0; width: 100%; shape-rendering: crispEdges }
.lead, .address { font-size: 1.25rem }
.address { margin-top: 0; font-weight: 700 }
.long { font-size: .8rem }
[role=alert] { padding: .5rem; border: 3px solid #b3261e; color: #b3261e; font-weight: 700 }
ol { margin: .8rem 0; padding: .8rem 1rem .8rem 2.6rem; border: 2px solid; border-radius: .8rem; text-align: start }
li + li { margin-top: .4rem }
small, footer { font-size: .75rem; color: #444 }`;

const LOCAL_WARNING =
  'This code leads to the computer that shows it, so no phone can open it. Give --public-url, or --host, before you print.';

/** Cuts between words, or else between characters, and shows that it has. */
function shortened(text: string, most: number): string {
  const partsOf = (granularity: 'word' | 'grapheme', whole: string): string[] =>
    Array.from(new Intl.Segmenter('en', { granularity }).segment(whole), ({ segment }) => segment);
  const plain = text.replace(/[\s\p{Cc}]+/gu, ' ').trim();
  const kept = partsOf('grapheme', plain.slice(0, MAX_UNITS)).slice(0, most).join('');
  if (kept === plain) return plain;
  const words = partsOf('word', kept).slice(0, -1).join('').trimEnd();
  return `${words.length > kept.length / 2 ? words : kept}…`;
}

type Labels = { [Name in keyof typeof MAX_CHARS]?: string | undefined };

/** What differs between a poster that is served and one that is a file. */
interface Sheet {
  style: string;
  /** The first step for a visitor who has not yet opened the site. */
  firstVisit: string;
  howToChange: string;
}

function posterOf(url: URL, labels: Labels, sheet: Sheet): string {
  const [zone, title, wifi] = (['zone', 'title', 'wifi'] as const).map((name) =>
    shortened(labels[name] ?? '', MAX_CHARS[name]),
  ) as [string, string, string];
  const [size] = Object.entries(TITLE_SIZES).find(([, most]) => title.length <= most) ?? [];
  const address = url.host + url.pathname.replace(/\/$/, '');
  const code = encodeQR(url.href, 'svg', { ecc: 'medium', border: 4 }).replace(
    '<svg',
    `<svg role="img" aria-label="QR code for ${escapeHtml(url.href)}"`,
  );
  return `<!doctype html><html lang="en"><meta charset="utf-8">
<meta name="viewport" content="width=device-width"><meta name="${FRAME_META}" content="off">
<title>Poster for ${escapeHtml(address)}</title>${sheet.style}
<main>${isLoopback(url.hostname) ? `<p role="alert">${LOCAL_WARNING}</p>` : ''}<h1 class="${size}" dir="auto">${escapeHtml(title || 'Scan for event information')}</h1>
<p class="lead">It keeps working when the internet does not.</p>
${code}
<p class="address${address.length > 80 ? ' long' : ''}">${escapeHtml(address)}</p>
<ol><li>Join ${wifi ? `the Wi‑Fi <strong><bdi>${escapeHtml(wifi)}</bdi></strong>` : 'the venue’s Wi‑Fi'}, and stay on it even with no internet.
<li>Scan the code with your camera. There is nothing to install.${sheet.firstVisit}
<li>If your browser asks about devices on your local network, choose <strong>Allow</strong>.
<li>Leave the page open. It gets news from the phones around you.</ol>
<p><strong>Nobody nearby?</strong> Turn off mobile data, so that your phone uses the Wi‑Fi.</p>
<small>People nearby can see your network address, and which of this site’s pages you ask for. The page has an off switch.${zone ? ` Zone: <bdi>${escapeHtml(zone)}</bdi>.` : ''}</small></main>
<footer><p>Print this page. To change it, ${sheet.howToChange}.</p></footer>`;
}

/** A seed's poster, as one file. `link` has the seed's addresses and its zone. */
export const posterFile = (link: string, labels: Labels): string =>
  posterOf(new URL(link), labels, {
    style: `<style>${STYLE}</style>`,
    firstVisit: ' Your first visit needs the internet.',
    howToChange:
      'start the seed with <code>--title</code>, <code>--wifi</code> or <code>--zone</code>',
  });

function servedPoster(site: string, query: URLSearchParams): string {
  const url = new URL(site);
  const zone = query.get('zone')?.slice(0, MAX_CHARS.zone);
  if (zone) url.searchParams.set('zone', zone);
  return posterOf(url, Object.fromEntries(query), {
    style: '<link rel="stylesheet" href="?style">',
    firstVisit: '',
    howToChange: 'add <code>?title=…&amp;wifi=…&amp;zone=…</code> to its address',
  });
}

/** A sheet to print. It names the address given, or else the one that it was itself opened at. */
export function posterRoute(given: string | undefined, guessed: string, clients: Clients): Route {
  return async (request, response, query) => {
    if (refusesMethod(request, response)) return;
    if (/^\??style$/.test(query)) {
      return respond(
        request,
        response,
        inMemory(Buffer.from(STYLE), { 'content-type': 'text/css' }),
      );
    }
    const asked = `${clients.protocolOf(request)}://${clients.hostOf(request)?.slice(0, 260) ?? ''}/`;
    const isUsable = URL.canParse(asked) && !isLoopback(new URL(asked).hostname);
    const page = servedPoster(given ?? (isUsable ? asked : guessed), new URLSearchParams(query));
    await respond(
      request,
      response,
      inMemory(Buffer.from(page), {
        'content-type': 'text/html; charset=utf-8',
        'content-security-policy': "default-src 'self'",
      }),
    );
  };
}
