export const isAddress = (source: string): boolean => /^(https?|webcals?):\/\//i.test(source);

const SHEET = /^(\/spreadsheets\/(?:u\/\d+\/)?d\/(e\/)?[\w-]+)(?:\/|$)/;

/** The export behind an address that people copy from a browser or a calendar. */
export function exportAt(address: string): URL {
  const url = new URL(address.replace(/^webcals?:/i, 'https:'));
  const [, sheet, isPublished] =
    (url.hostname === 'docs.google.com' && SHEET.exec(url.pathname)) || [];
  if (sheet && !/\b(output|format|tqx)=/.test(url.search)) {
    const gid = /gid=\d+/.exec(url.search + url.hash)?.[0];
    return new URL(
      `${sheet}/${isPublished ? 'pub?output' : 'export?format'}=csv${gid ? `&${gid}` : ''}`,
      url,
    );
  }
  const event = url.hostname === 'sessionize.com' && /^\/api\/v2\/\w+/.exec(url.pathname)?.[0];
  url.hash = '';
  return event ? new URL(`${event}/view/All`, url) : url;
}

/** Where a schedule's web page has its export: among its links, or where pretalx and frab keep it. */
export function exportsBeside(page: URL, markup: string): URL[] {
  const linked = [...markup.matchAll(/href=["']?([^"'\s>]*\bschedule\.(?:json|xml))["'\s>]/gi)].map(
    ([, href = '']) => href,
  );
  const folder = page.pathname.replace(/\/(schedule|talk|featured)(\/.*|\.html)?$|\/$/, '');
  const hrefs = [
    ...linked.slice(0, 2),
    `${folder}/schedule/export/schedule.json`,
    `${folder}/schedule.json`,
  ];
  const urls = hrefs
    .filter((href) => URL.canParse(href, page))
    .map((href) => new URL(href, page).href);
  return Array.from(new Set(urls), (href) => new URL(href)).filter(
    ({ origin }) => origin === page.origin,
  );
}

/** For messages. A private calendar's address is a secret, and so is any query. */
export function nameOf(address: string): string {
  if (!URL.canParse(address)) return address;
  const { host, pathname } = new URL(address);
  return host + pathname.replace(/[\w%-]{24,}/g, '…');
}
