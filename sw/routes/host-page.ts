import { FRAME_META, FRAME_NAME, FRAME_STYLE } from '../../src/browser/bridge/frame-host.ts';
import { OWN_PATHS } from '../../src/content/paths.ts';

/** These tell where the page came from, or bind a whole tab and so belong on its top document. */
const PASSED_ON =
  /^(age|cache-status|cross-origin-.*|origin-agent-cluster|(permissions|referrer)-policy|x-frame-options)$/;

/** How far into a page its opt-out is looked for. The host honours a later one, at a reload's cost. */
const OPENING_BYTES = 8192;
const OPT_OUT = new RegExp(
  `<meta(?=[^>]*\\sname=["']?${FRAME_META}["'\\s/>])(?=[^>]*\\scontent=["']?off\\b)`,
  'i',
);

export const escape = (text: string): string =>
  text.replace(/[&<>"]/g, (c) => `&#${c.charCodeAt(0)};`);

const POLICY = 'content-security-policy';
const ANCESTORS = /(^|[;,])\s*frame-ancestors([^;,]*)/gi;

/** Whether the headers are those of an HTML page that a host could see into. */
export function mayBeFramed({ status, headers }: Response): boolean {
  const header = (name: string): string => headers.get(name)?.toLowerCase() ?? '';
  const isPage =
    /^(text\/html|application\/xhtml\+xml)/.test(header('content-type')) &&
    !header('content-disposition').startsWith('attachment') &&
    ![204, 205, 206].includes(status);
  // A sandboxed page may have an origin of its own.
  return isPage && !/(^|[;,])\s*sandbox/.test(header(POLICY));
}

/** Lets the site frame a page that forbids it. Browsers look at every ancestor, so no other site can. */
export function forOwnFrame(page: Response): Response {
  const policy = page.headers.get(POLICY) ?? '';
  const allowing = policy.replace(
    ANCESTORS,
    (_, start: string, sources: string) =>
      `${start} frame-ancestors 'self'${sources.replace(/'none'/gi, '')}`,
  );
  const isDenied = /deny/i.test(page.headers.get('x-frame-options') ?? '');
  if (!isDenied && allowing === policy) return page;
  const allowed = new Response(page.body, page);
  if (isDenied) allowed.headers.set('x-frame-options', 'SAMEORIGIN');
  if (policy) allowed.headers.set(POLICY, allowing);
  return allowed;
}

/** Reads only the first chunk, so that a page which streams is not held up. */
export async function optsOut(page: Response): Promise<boolean> {
  const reader = page.clone().body?.getReader();
  const opening = await reader?.read().catch(() => undefined);
  reader?.cancel().catch(() => undefined);
  const text = new TextDecoder().decode(opening?.value?.subarray(0, OPENING_BYTES));
  return OPT_OUT.test(text.replace(/<!--[^]*?(-->|$)/g, ''));
}

/** The frame is in the markup: browsers restore no history into a frame that a script made. */
export function hostResponse(root: URL, url: string, page: Response): Response {
  const headers = new Headers();
  page.headers.forEach((value, name) => PASSED_ON.test(name) && headers.set(name, value));
  headers.set('content-type', 'text/html; charset=utf-8');
  for (const [, , sources] of page.headers.get(POLICY)?.matchAll(ANCESTORS) ?? [])
    headers.append(POLICY, `frame-ancestors${sources}`);
  const markup = `<!doctype html><html style="color-scheme:light dark">
<meta name="viewport" content="width=device-width,initial-scale=1"><link rel="icon" href="data:,">
<script type="module" src="${escape(root.pathname + OWN_PATHS.page)}"></script>
<iframe name="${FRAME_NAME}" src="${escape(url)}" style="${FRAME_STYLE}" allowfullscreen></iframe>`;
  return new Response(markup, { status: page.status, statusText: page.statusText, headers });
}
