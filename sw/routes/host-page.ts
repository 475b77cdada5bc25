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

/** Whether the headers are those of an HTML page that its own site may frame. */
export function mayBeFramed({ status, headers }: Response, origin: string): boolean {
  const header = (name: string): string => headers.get(name)?.toLowerCase() ?? '';
  const isPage =
    /^(text\/html|application\/xhtml\+xml)/.test(header('content-type')) &&
    !header('content-disposition').startsWith('attachment') &&
    ![204, 205, 206].includes(status);
  const policies = header('content-security-policy');
  const ancestors = [...policies.matchAll(/(?:^|[;,])\s*frame-ancestors([^;,]*)/g)];
  const isAllowed =
    ancestors.length === 0
      ? !header('x-frame-options').includes('deny')
      : ancestors.every(([, sources = '']) =>
          sources.split(/\s+/).some((source) => ["'self'", '*', origin].includes(source)),
        );
  // A sandboxed page may have an origin of its own, which the host could not see into.
  return isPage && isAllowed && !/(^|[;,])\s*sandbox/.test(policies);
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
  const markup = `<!doctype html><html style="color-scheme:light dark">
<meta name="viewport" content="width=device-width,initial-scale=1"><link rel="icon" href="data:,">
<script type="module" src="${escape(root.pathname + OWN_PATHS.page)}"></script>
<iframe name="${FRAME_NAME}" src="${escape(url)}" style="${FRAME_STYLE}" allowfullscreen></iframe>`;
  return new Response(markup, { status: page.status, statusText: page.statusText, headers });
}
