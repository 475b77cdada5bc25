import { FRAME_META, FRAME_NAME } from '../../bridge/frame-host.ts';
import { OWN_PATHS } from '../../../content/paths.ts';
import type { Status } from '../api/types.ts';
import type { Front } from '../api/front.ts';
import { Client } from '../api/client.ts';
import { askWorker } from '../ask-worker.ts';
import { routeDownloads } from './downloads.ts';
import { hostOnDeparture } from './first-page.ts';
import { Host, type HostOptions } from './host.ts';
import { isSwitchedOff } from './platform.ts';
import { routeNested, routePdfs } from './targets.ts';
import { TopClient } from './top-client.ts';
import { followHostedEntries } from './place.ts';
import { own } from '../own/listeners.ts';

/** Starts Hopcache in a host, a page with the tab to itself, or a page in some frame. */
export function startInPlace(front: Front, showBadge: () => void): Client {
  if (window === top) return startTop(front, showBadge);
  const outer = sameOriginAncestors();
  // A frame's links would close with its next page, so it leaves them to a page around it.
  const mayLead = !outer.some(hasPageScript);
  const client = new Client(front, { mayLead });
  if (mayLead) showBadge();
  const framed = outer.find((view) => view.frameElement?.getAttribute('name') === FRAME_NAME);
  if (framed) routeNested(front.root, framed);
  return client;
}

/** It may not have run yet. */
const hasPageScript = (view: Window): boolean =>
  Object.hasOwn(view, 'hopcache') ||
  view.document.querySelector(`script[src*="${OWN_PATHS.page}"]`) !== null;

function sameOriginAncestors(): Window[] {
  const found: Window[] = [];
  // `frameElement` is null under another origin.
  for (let view: Window = window; view.frameElement; view = view.parent) found.push(view.parent);
  return found;
}

function startTop(front: Front, showBadge: () => void): Client {
  const client = new TopClient(front, async () => {
    await read();
    if (!frame && status?.id) await prepareFirstPage(options, hasCompany);
  });
  let status: Status | undefined;
  const read = async (): Promise<unknown> => (status = await client.status());
  const hasCompany = (): boolean => Boolean(status?.neighbours.length || status?.dormantLinks);
  front.hopcache.addEventListener(
    'change',
    own(() => void read()),
  );
  const options: HostOptions = {
    root: front.root,
    hasUplink: () => !status?.id || status.uplink,
    canLinkAgain: () => status?.signaling === true && status.uplink,
    onArrival: (view) => client.describe(view),
    onHead: showBadge,
  };
  const frame = document.querySelector<HTMLIFrameElement>(`body > iframe[name="${FRAME_NAME}"]`);
  if (frame) new Host(frame, options);
  else {
    followHostedEntries();
    showBadge();
  }
  return client;
}

async function prepareFirstPage(options: HostOptions, hasCompany: () => boolean): Promise<void> {
  const description = await askWorker(window, { hopcache: 'describe', url: location.href });
  routeDownloads(window, options.root);
  const { frame, isApp } = description ?? {};
  if (!(frame || isApp) || isSwitchedOff(document, FRAME_META)) return;
  if (frame) routePdfs(window, options.root);
  const isNeeded = (): boolean => frame === true || !options.canLinkAgain();
  hostOnDeparture(options, () => frame === 'always' || (hasCompany() && isNeeded()));
}
