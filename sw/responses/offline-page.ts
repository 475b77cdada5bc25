import { placeOf } from '../../src/peer/origin/origin.ts';
import { MISSING_META } from '../../src/browser/bridge/frame-host.ts';
import { OWN_PATHS } from '../../src/content/paths.ts';
import type { DocumentRecord } from '../../src/content/record.ts';
import type { DocumentRow } from '../../src/browser/store/database.ts';
import { FAILED_STATUS } from './cache-status.ts';
import { escape } from '../routes/host-page.ts';
import type { WorkerStore } from '../sources/store.ts';

/** Each costs a read, for its title. */
const MAX_LISTED = 100;

const STYLE = `
:root{color-scheme:light dark;font:1.0625rem/1.5 system-ui,sans-serif}
body{max-width:34rem;margin:0 auto;padding:2rem 1.25rem 5rem;overflow-wrap:anywhere}
h1{font-size:1.6rem;line-height:1.2}h2{font-size:1.1rem;margin-top:2.5rem}
ul{list-style:none;padding:0}li{border-top:1px solid #8885}a{display:block;padding:.7rem 0}
button{font:inherit;min-height:2.75rem;padding:0 1.25rem}`;

/** It asks with `fetch`, as a reload would blink, and with no host would close the tab's links. */
const SCRIPT = `
const say=(text)=>document.querySelector('[role=status]').textContent=text;
let isTrying=false,hasNews=false,seen;
async function retry(){
if(isTrying)return;
isTrying=true;hasNews=false;
const response=await fetch(location.href,{redirect:'manual'}).catch(()=>undefined);
if(response&&response.status<502)return location.reload();
isTrying=false;
if(hasNews)retry()}
document.querySelector('button').onclick=async()=>{say('Looking…');await retry();say('Not found yet.')};
setInterval(retry,5000);
window.hopcache?.addEventListener('arrived',()=>{hasNews=true;retry()});
window.hopcache?.addEventListener('change',async()=>{
const{neighbours,uplink}=await hopcache.status(),now=[uplink,neighbours].join();
if(now!==seen)retry();
seen=now})`;

/** The last step of a fetch: an offline page for a navigation, or else a line of text. */
export class OfflinePage {
  readonly #root: URL;
  readonly #store: WorkerStore;
  readonly #mayList: (record: DocumentRecord) => boolean;

  constructor(root: URL, store: WorkerStore, mayList: (record: DocumentRecord) => boolean) {
    this.#root = root;
    this.#store = store;
    this.#mayList = mayList;
  }

  async respond(request: Request): Promise<Response> {
    const nonce = crypto.randomUUID();
    // Signalling may be on any host.
    const policy = `default-src 'self' 'nonce-${nonce}'; img-src 'self' data:; connect-src * ws: wss:; base-uri 'none'`;
    const respond = (type: string, body: string): Response =>
      new Response(body, {
        status: 504,
        headers: {
          'content-type': `${type}; charset=utf-8`,
          'content-security-policy': policy,
          'cache-control': 'no-store',
          'cache-status': FAILED_STATUS,
        },
      });
    const cause = 'The website cannot be reached, and no device nearby has a copy.';
    if (request.mode !== 'navigate') return respond('text/plain', `${cause}\n`);
    return respond(
      'text/html',
      `<!doctype html><html lang="en"><meta name="viewport" content="width=device-width">
<meta name="${MISSING_META}"><title>Page not here yet</title><link rel="icon" href="data:,"><style nonce="${nonce}">${STYLE}</style>
<script type="module" src="${escape(this.#root.pathname + OWN_PATHS.page)}"></script>
<main><h1>This page is not here yet</h1>
<p>${cause} Leave this open: it keeps looking, and shows the page as soon as it is found.</p>
<p><button>Look now</button> <span role="status"></span></p>${await this.#listOfPages()}</main>
<script type="module" nonce="${nonce}">${SCRIPT}</script>`,
    );
  }

  async #listOfPages(): Promise<string> {
    const pages = (await this.#store.rows())
      .filter(
        ({ record }) =>
          record.headers['content-type']?.startsWith('text/html') && this.#mayList(record),
      )
      .slice(0, MAX_LISTED);
    const items = await Promise.all(
      pages.map(async (row) => {
        const href = new URL(placeOf(row.record).url, this.#root).href.slice(
          this.#root.origin.length,
        );
        return `<li><a href="${escape(href)}">${await this.#titleOf(row)}</a>`;
      }),
    );
    return items.length > 0 ? `<h2>Pages on this device</h2><ul>${items.join('')}</ul>` : '';
  }

  /** Markup: a title's own entities are kept, and it can hold no tag. */
  async #titleOf(row: DocumentRow): Promise<string> {
    const opening = await (await this.#store.openAsStale(row, 0))?.blocks.next();
    const text = new TextDecoder().decode(opening?.value?.subarray(0, 8192));
    const title = /<title[^>]*>([^<\ufffd]+)<\/title/i.exec(text)?.[1]?.trim();
    return title || escape(row.record.path);
  }
}
