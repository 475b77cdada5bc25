import { MISSING_META } from '../../src/browser/bridge/frame-host.ts';
import type { Catalogues } from '../../src/browser/store/catalogues.ts';
import type { Bytes } from '../../src/content/bytes.ts';
import { OWN_PATHS, urlPathOf } from '../../src/content/paths.ts';
import { escape } from '../routes/host-page.ts';
import type { CatalogueParts } from '../sources/catalogue-parts.ts';
import type { ListedSources } from '../sources/listed.ts';
import type { WorkerStore } from '../sources/store.ts';
import { FAILED_STATUS } from './cache-status.ts';
import type { PageLists } from './page-lists.ts';

const STYLE = `
:root{color-scheme:light dark;font:1.0625rem/1.5 system-ui,sans-serif}
body{max-width:34rem;margin:0 auto;padding:2rem 1.25rem 5rem;overflow-wrap:anywhere}
h1{font-size:1.6rem;line-height:1.2}h2{font-size:1.1rem;margin-top:2.5rem}
ul{list-style:none;padding:0}li{border-top:1px solid #8885}a{display:block;padding:.7rem 0}
header{display:flex;gap:1rem;align-items:baseline;justify-content:space-between}header a{flex:none}
section:has(ul:empty){display:none}
button{font:inherit;min-height:2.75rem;padding:0 1.25rem}`;

/** It asks with `fetch`, as a reload would blink, and with no host would close the tab's links. */
const SCRIPT = `
const part=(name)=>document.querySelector('[data-hopcache='+name+']');
const say=(text)=>part('status')?.replaceChildren(text);
function list(){
const{port1,port2}=new MessageChannel();
port1.onmessage=({data})=>part('nearby').innerHTML=data;
if(part('nearby'))navigator.serviceWorker.controller?.postMessage({hopcache:'nearby'},[port2])}
list();
let isTrying=false,hasNews=false,seen;
async function retry(){
if(isTrying)return;
isTrying=true;hasNews=false;
const response=await fetch(location.href,{redirect:'manual'}).catch(()=>undefined);
if(response&&response.status<502)return location.reload();
isTrying=false;
if(hasNews)retry()}
part('retry')?.addEventListener('click',async()=>{say('Looking\\u2026');list();await retry();say('Not found yet.')});
setInterval(retry,5000);
window.hopcache?.addEventListener('arrived',()=>{hasNews=true;retry()});
window.hopcache?.addEventListener('change',async()=>{
const{neighbours,uplink}=await hopcache.status(),now=[uplink,neighbours].join();
if(now!==seen){retry();list()}
seen=now})`;

const CAUSE = 'The website cannot be reached, and no device nearby has a copy.';

interface Parts {
  root: URL;
  catalogues: Catalogues;
  catalogueParts: CatalogueParts;
  store: WorkerStore;
  sources: ListedSources;
  pageLists: PageLists;
}

const failure = (body: BodyInit, headers: Record<string, string>): Response =>
  new Response(body, {
    status: 504,
    headers: { ...headers, 'cache-control': 'no-store', 'cache-status': FAILED_STATUS },
  });

/** The last step of a fetch: an offline page for a navigation, or else a line of text. */
export class OfflinePage {
  readonly #parts: Parts;

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  async respond({ mode }: Request): Promise<Response> {
    if (mode !== 'navigate')
      return failure(`${CAUSE}\n`, { 'content-type': 'text/plain; charset=utf-8' });
    return (await this.#own().catch(() => undefined)) ?? this.#builtIn();
  }

  /** Stores the site's own page, and what that loads. Never rejects. */
  async keepOwn(): Promise<void> {
    const { catalogues, catalogueParts, sources } = this.#parts;
    const { offline = [] } = catalogues.current?.signed.content ?? {};
    await catalogueParts.fetchFor(offline).catch(() => undefined);
    for (const record of offline.flatMap((path) => catalogues.get(path) ?? []))
      await sources.keep({ record, first: 0, keepAlive: () => undefined }).catch(() => undefined);
  }

  async #own(): Promise<Response | undefined> {
    const { root, catalogues, store } = this.#parts;
    const [path] = catalogues.current?.signed.content.offline ?? [];
    const row = path && (await store.rows()).find(({ record }) => record.path === path);
    const source = row && (await store.openAsStale(row, 0));
    if (!source) return undefined;
    const blocks: Bytes[] = [];
    for await (const block of source.blocks) blocks.push(block);
    // One character a byte, so that a place in the text is a place in the page.
    const text = new TextDecoder('latin1').decode(blocks[0]);
    const at = /^[^]*?<head(\s[^>]*)?>|^[^<]*<!doctype[^>]*>/i.exec(text)?.[0].length ?? 0;
    // It is shown at the missing page's address, where its relative links would lead astray.
    const base = /<base\s/i.test(text)
      ? ''
      : `<base href="${escape(root.pathname + urlPathOf(path).slice(1))}">`;
    const page = new Blob(blocks);
    const ours = [
      `${base}<meta name="${MISSING_META}">`,
      `<script type="module">${SCRIPT}</script>`,
    ] as const;
    return failure(new Blob([page.slice(0, at), ours[0], page.slice(at), ours[1]]), {
      'content-type': row.record.headers['content-type'] ?? 'text/html',
    });
  }

  async #builtIn(): Promise<Response> {
    const { root, pageLists } = this.#parts;
    const [name, stored] = await Promise.all([pageLists.siteName(), pageLists.stored()]);
    const nonce = crypto.randomUUID();
    const page = `<!doctype html><html lang="en"><meta name="viewport" content="width=device-width">
<meta name="${MISSING_META}"><title>Page not here yet</title><link rel="icon" href="data:,"><style nonce="${nonce}">${STYLE}</style>
<script type="module" src="${escape(root.pathname + OWN_PATHS.page)}"></script>
<header><b>${name}</b> <a href="${escape(root.pathname)}">Front page</a></header>
<main><h1>This page is not here yet</h1>
<p>${CAUSE} Leave this open: it keeps looking, and shows the page as soon as it is found.</p>
<p><button data-hopcache="retry">Look now</button> <span role="status" data-hopcache="status"></span></p>
${stored && `<h2>Pages on this device</h2><ul>${stored}</ul>`}
<section><h2>Pages that people nearby have</h2><ul data-hopcache="nearby"></ul></section></main>
<script type="module" nonce="${nonce}">${SCRIPT}</script>`;
    return failure(page, {
      'content-type': 'text/html; charset=utf-8',
      // Signalling may be on any host.
      'content-security-policy': `default-src 'self' 'nonce-${nonce}'; img-src 'self' data:; connect-src * ws: wss:; base-uri 'none'`,
    });
  }
}
