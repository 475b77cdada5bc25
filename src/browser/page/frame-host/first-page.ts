import { FRAME_NAME, FRAME_STYLE, withoutFragment } from '../../bridge/frame-host.ts';
import { onDeparture } from './departures.ts';
import { Host, type HostOptions } from './host.ts';
import { deafenSite } from '../own/events.ts';
import { stopSiteScripts } from '../own/globals.ts';
import { OWN_PATHS } from '../../../content/paths.ts';

/**
 * A page that has the tab to itself, as on a first visit, is left alone until the visitor moves on.
 * If there are links by then, it becomes the host where it stands, and so keeps them.
 */
export function hostOnDeparture(options: HostOptions, isWorthIt: () => boolean): void {
  let host: Host | undefined;
  let isRetired = false;

  function createHost(): Host {
    const frame = document.createElement('iframe');
    frame.name = FRAME_NAME;
    frame.allowFullscreen = true;
    // Unseen until a page arrives, since the answer may be a download.
    frame.style.cssText = `${FRAME_STYLE};visibility:hidden`;
    const onArrival = (view: Window): void => {
      if (!isRetired) retire(options.root);
      isRetired = true;
      frame.style.visibility = 'visible';
      options.onArrival(view);
    };
    return new Host(frame, { ...options, onArrival });
  }

  onDeparture(window, (departure) => {
    const { url, cancel } = departure;
    const isHere = withoutFragment(url) === withoutFragment(location.href);
    if (isRetired || isHere || host?.isLeaving || !url.startsWith(options.root.href)) return;
    if (!host && !isWorthIt()) return;
    cancel();
    if (!host && document.querySelector('meta[http-equiv="refresh" i]'))
      callOffRefresh(options.root);
    (host ??= createHost()).follow(departure);
  });
}

/** Nothing but `stop` does it, and in WebKit only while the page has a request under way. */
function callOffRefresh(root: URL): void {
  fetch(root.href + OWN_PATHS.worker, { method: 'HEAD', cache: 'no-store' }).catch(() => undefined);
  stop();
}

/** Its elements stay, unseen, so that a script that is under way finds what it expects. */
function retire(root: URL): void {
  deafenSite();
  stopSiteScripts(root.href + OWN_PATHS.folder);
  const all = <Found extends Element>(selector: string): Found[] => [
    ...document.querySelectorAll<Found>(selector),
  ];
  for (const media of all<HTMLMediaElement>('audio, video')) media.pause();
  // A modal dialog would keep the frame inert.
  for (const dialog of all<HTMLDialogElement>('body dialog[open]')) dialog.close();
  for (const frame of all('body iframe')) frame.remove();
  for (const sheet of [...document.styleSheets, ...document.adoptedStyleSheets]) {
    sheet.disabled = true;
  }
  (document.activeElement as HTMLElement | null)?.blur();
  document.body.style.setProperty('display', 'none', 'important');
  document.documentElement.style.cssText = 'color-scheme:light dark';
}
