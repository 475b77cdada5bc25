import { FRAME_NAME } from '../../bridge/frame-host.ts';
import { save } from './downloads.ts';
import { isPlainClick, isWholeTab, linkOf, targetOf, type View } from './platform.ts';

export interface Routes {
  root: URL;
  /** Whether the origin answered when last asked. */
  hasUplink(): boolean;
}

/** Keeps a framed page's navigations in the frame if they stay on the site, and only then. */
export function routeFramed(view: View, { root, hasUplink }: Routes): void {
  const targetFor = (url: string): string => (isForFrame(url, root) ? '_self' : '_top');

  view.addEventListener(
    'click',
    (click) => {
      const link = linkOf(click);
      if (!link || link.hasAttribute('download') || !isWholeTab(targetOf(link))) return;
      retarget(link, 'target', targetFor(link.href));
    },
    true,
  );

  const routeForm = (form: HTMLFormElement, button?: HTMLElement | null): void => {
    // Attributes are read because a field called `action` or `method` hides the property.
    const setting = (name: string): string =>
      button?.getAttribute(`form${name}`) ?? form.getAttribute(name) ?? '';
    const [owner, attribute] = button?.hasAttribute('formtarget')
      ? [button, 'formtarget']
      : [form, 'target'];
    if (!isWholeTab(targetOf(owner, attribute))) return;
    const action = Object.assign(view.document.createElement('a'), { href: setting('action') });
    // The answer to a POST may forbid framing or lead off the site, and cannot be asked for twice.
    // With no uplink there will be none, and the links are worth more.
    const needsTab = setting('method').toLowerCase() === 'post' && hasUplink();
    retarget(owner, attribute, needsTab ? '_top' : targetFor(action.href));
  };
  view.addEventListener(
    'submit',
    ({ target, submitter }) => routeForm(target as HTMLFormElement, submitter),
    true,
  );
  // This fires no event.
  const { submit } = view.HTMLFormElement.prototype;
  view.HTMLFormElement.prototype.submit = function () {
    routeForm(this);
    submit.call(this);
  };
}

/** In one of the site's own frames, a link to the whole tab means the host's frame. */
export function routeNested(root: URL, framed: Window): void {
  addEventListener(
    'click',
    (click) => {
      const link = linkOf(click);
      if (!link?.href.startsWith(root.href)) return;
      if (targetOf(link) === '_top') retarget(link, 'target', framed.name || FRAME_NAME);
    },
    true,
  );
}

/** Phones show a PDF in a frame as one page, or not at all. The tab must stay, for its links. */
export function routePdfs(view: Window, root: URL): void {
  view.addEventListener('click', (click) => {
    const link = linkOf(click);
    if (!link?.href.startsWith(root.href) || !/\.pdf$/i.test(link.pathname)) return;
    if (!isPlainClick(click) || !isWholeTab(targetOf(link))) return;
    const hasViewer = navigator.pdfViewerEnabled;
    if (hasViewer && !matchMedia('(pointer: coarse)').matches) return;
    click.preventDefault();
    if (hasViewer) open(link.href);
    else void save(link.href, '', view);
  });
}

export const isForFrame = (url: string, root: URL): boolean =>
  url.startsWith(root.href) || /^(javascript|blob):/.test(url);

/** For this one activation: the page's markup is as it was by the next task. */
function retarget(element: Element, attribute: string, target: string): void {
  if (targetOf(element, attribute) === target) return;
  const given = element.getAttribute(attribute);
  element.setAttribute(attribute, target);
  setTimeout(() => {
    if (given === null) element.removeAttribute(attribute);
    else element.setAttribute(attribute, given);
  });
}
