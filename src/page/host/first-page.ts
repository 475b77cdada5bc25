import { FRAME_NAME, FRAME_STYLE, withoutFragment } from '../../mesh/frame-protocol.ts';
import { Host, type HostOptions } from './host.ts';
import { placeOf } from './place.ts';
import {
  isPlainClick,
  isWholeTab,
  linkOf,
  navigationOf,
  onDeparture,
  targetOf,
} from './platform.ts';

const { pushState } = History.prototype;

/**
 * A page that has the tab to itself, as on a first visit, is left alone until the visitor moves on.
 * Then it becomes the host where it stands, so it never reloads, and keeps the links that it has.
 */
export function hostOnDeparture(options: HostOptions): void {
  let host: Host | undefined;
  let isShown = false;
  let replaces = false;

  function depart(event: Event, url: string, isReplacement: boolean): void {
    const isHere = withoutFragment(url) === withoutFragment(location.href);
    if (isShown || isHere || !url.startsWith(options.root.href) || host?.isLeaving) return;
    event.preventDefault();
    replaces = isReplacement;
    if (host) return host.open(url, true);

    const frame = Object.assign(document.createElement('iframe'), { name: FRAME_NAME, src: url });
    frame.allowFullscreen = true;
    // Unseen until a page arrives, since the answer may be a download.
    frame.style.cssText = `${FRAME_STYLE};visibility:hidden`;
    document.body.after(frame);
    const onArrival = (view: Window): void => {
      if (!isShown) {
        isShown = true;
        host?.places.set(location.href, placeOf(window));
        if (!replaces) pushState.call(history, null, '', view.location.href);
        retire();
        frame.style.visibility = 'visible';
      }
      options.onArrival(view);
    };
    host = new Host(frame, { ...options, onArrival });
  }

  if (navigationOf(window)) {
    return onDeparture(window, (event) =>
      depart(event, event.destination.url, event.navigationType === 'replace'),
    );
  }
  addEventListener('click', (click) => {
    const link = linkOf(click);
    if (link && isPlainClick(click) && isWholeTab(targetOf(link))) depart(click, link.href, false);
  });
}

/** Its elements stay, unseen, so that its timers find what they expect. */
function retire(): void {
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
