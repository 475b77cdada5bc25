import encodeQR from 'qr';
import { MAX_ZONE_CHARS } from '../../peer/signaling/zone.ts';
import { escapeHtml } from '../http/escape.ts';
import { isLoopback } from '../http/listen.ts';
import { inMemory } from '../http/representation.ts';
import { refusesMethod, respond } from '../http/respond.ts';
import type { Route } from '../staff/route.ts';
import type { Clients } from './clients.ts';

/** As a page cuts a zone, and as fits the sheet. */
const MAX_CHARS = { zone: MAX_ZONE_CHARS, title: 80, wifi: 32 };

const STYLE = `
@page { margin: 12mm }
:root { font: min(3.4vw, 1.6vh)/1.35 system-ui, sans-serif; color: #111; background: #fff }
@media print { :root { font-size: 12.5pt } footer { display: none } }
body { margin: 0; padding: 1rem; overflow-wrap: anywhere }
main, footer { max-width: 34rem; margin: auto; text-align: center }
h1 { margin: 0; font-size: 2.4rem; line-height: 1.1 }
p { margin: .6rem 0 }
svg { display: block; width: 20rem; max-width: 100%; margin: auto; shape-rendering: crispEdges }
.lead, .address { font-size: 1.25rem }
.address { margin-top: 0; font-weight: 700 }
ol { margin: 1.2rem 0; padding: 1rem 1rem 1rem 2.6rem; border: 2px solid; border-radius: .8rem; text-align: start }
li + li { margin-top: .4rem }
small, footer { font-size: .75rem; color: #444 }`;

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
    labels[name]?.slice(0, MAX_CHARS[name]),
  );
  const address = url.host + url.pathname.replace(/\/$/, '');
  const code = encodeQR(url.href, 'svg', { ecc: 'medium', border: 4 }).replace(
    '<svg',
    `<svg role="img" aria-label="QR code for ${escapeHtml(url.href)}"`,
  );
  return `<!doctype html><html lang="en"><meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<title>Poster for ${escapeHtml(address)}</title>${sheet.style}
<main><h1>${escapeHtml(title || 'Scan for event information')}</h1>
<p class="lead">It keeps working when the internet does not.</p>
${code}
<p class="address">${escapeHtml(address)}</p>
<ol><li>Join ${wifi ? `the Wi‑Fi <strong>${escapeHtml(wifi)}</strong>` : 'the venue’s Wi‑Fi'}, and stay on it even with no internet.
<li>Scan the code with your camera. There is nothing to install.${sheet.firstVisit}
<li>If your browser asks about devices on your local network, choose <strong>Allow</strong>.
<li>Leave the page open. It gets news from the phones around you.</ol>
<p><strong>Nobody nearby?</strong> Turn off mobile data, so that your phone uses the Wi‑Fi.</p>
<small>People nearby can see your network address, and which of this site’s pages you ask for. The page has an off switch.${zone ? ` Zone: ${escapeHtml(zone)}.` : ''}</small></main>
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
