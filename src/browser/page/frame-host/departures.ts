import { withoutFragment } from '../../bridge/frame-host.ts';
import { isPlainClick, isWholeTab, linkOf, navigationOf, targetOf } from './platform.ts';

/** A GET for a new document that has not yet been sent. */
export interface Departure {
  url: string;
  /** It takes the current entry of the history, and adds none. */
  replaces: boolean;
  isByScript?: boolean;
  cancel(): void;
}

/** The part of the Navigation API that is used here. TypeScript's library has none of it yet. */
interface NavigateEvent extends Event {
  destination: { url: string; sameDocument: boolean };
  navigationType: 'push' | 'replace' | 'reload' | 'traverse';
  formData: FormData | null;
  downloadRequest: string | null;
  userInitiated: boolean;
  intercept(options?: unknown): void;
}

/** Hears of every departure where there is a Navigation API, and of links and forms elsewhere. */
export function onDeparture(view: Window, listener: (departure: Departure) => void): void {
  const navigation = navigationOf(view);
  if (!navigation) return void [onLinkFollowed, onFormSent].map((on) => on(view, listener));
  const intercepted = watchInterceptions(view);
  const onNavigate = (event: Event): void => {
    const { destination, navigationType, formData, downloadRequest, userInitiated } =
      event as NavigateEvent;
    const replaces = navigationType === 'replace';
    const isNew = (replaces || navigationType === 'push') && !destination.sameDocument;
    const isTaken = event.defaultPrevented || intercepted.has(event);
    if (!isNew || isTaken || formData || downloadRequest !== null) return;
    const cancel = (): void => event.preventDefault();
    listener({ url: destination.url, replaces, isByScript: !userInitiated, cancel });
  };
  // The page's own router has the first say, however late it starts to listen.
  const listenLast = (): void => {
    navigation.removeEventListener('navigate', onNavigate);
    navigation.addEventListener('navigate', onNavigate);
  };
  listenLast();
  for (const type of ['load', 'click']) view.addEventListener(type, listenLast, true);
}

/** An event does not tell whether an earlier listener has intercepted it. */
function watchInterceptions(view: Window): WeakSet<Event> {
  const intercepted = new WeakSet<Event>();
  const { prototype } = Reflect.get(view, 'NavigateEvent') as { prototype: NavigateEvent };
  const { intercept } = prototype;
  prototype.intercept = function (options) {
    intercepted.add(this);
    intercept.call(this, options);
  };
  return intercepted;
}

function onLinkFollowed(view: Window, listener: (departure: Departure) => void): void {
  view.addEventListener('click', (click) => {
    const link = linkOf(click);
    if (!link || link.hasAttribute('download') || !isPlainClick(click)) return;
    const isHere = withoutFragment(link.href) === withoutFragment(view.location.href);
    if (isHere || !/^https?:/.test(link.href) || !isWholeTab(targetOf(link))) return;
    listener({ url: link.href, replaces: false, cancel: () => click.preventDefault() });
  });
}

function onFormSent(view: Window, listener: (departure: Departure) => void): void {
  view.addEventListener('submit', (event) => {
    const { submitter, defaultPrevented } = event;
    const form = event.target as HTMLFormElement;
    const setting = (name: string): string =>
      submitter?.getAttribute(`form${name}`) ?? form.getAttribute(name) ?? '';
    const isGet = !/^(post|dialog)$/i.test(setting('method'));
    const isPlain = view.document.characterSet === 'UTF-8' && !submitter?.matches('[type=image]');
    if (defaultPrevented || !isGet || !isPlain) return;
    if (!isWholeTab(setting('target').toLowerCase() || targetOf(form))) return;
    const url = new URL(setting('action') || view.location.href, view.document.baseURI);
    const query = new URLSearchParams();
    new FormData(form, submitter).forEach((value, name) =>
      query.append(name, typeof value === 'string' ? value.replace(/\r?\n/g, '\r\n') : value.name),
    );
    url.search = `?${query}`;
    if (/^https?:/.test(url.protocol))
      listener({ url: url.href, replaces: false, cancel: () => event.preventDefault() });
  });
}

/**
 * With no Navigation API, only a policy can stop a script that takes the frame to another site.
 * Browsers do not tell which address it was.
 */
export function onEscape(listener: () => void): void {
  if (navigationOf(window)) return;
  const content = "frame-src 'self' blob:";
  const httpEquiv = 'content-security-policy';
  document.head.append(Object.assign(document.createElement('meta'), { httpEquiv, content }));
  addEventListener('securitypolicyviolation', ({ originalPolicy }) => {
    if (originalPolicy === content) listener();
  });
}
