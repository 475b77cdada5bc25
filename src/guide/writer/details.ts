import type { Detail, Details, Link, Prose, SafeHtml } from '../schedule.ts';
import { markupOfAbstract } from './markup.ts';
import { externalUrl, sanitise } from './sanitise.ts';

const safeLinks = (links: Link[] = []): Link[] =>
  links.flatMap(({ title, url }) => {
    const safe = externalUrl(url);
    return safe ? [{ title, url: safe }] : [];
  });

/** Sanitises abstracts and biographies, and adds the organiser's attachments to their sessions. */
export function safeDetails(
  { sessions, speakers }: Details<Prose>,
  attached: Map<string, Link[]>,
): Details<SafeHtml> {
  // Every occurrence of a recurring event has the same text.
  const known = new Map<Prose, SafeHtml>();

  function safeDetail(detail: Detail<Prose>, own: Link[] = []): Detail<SafeHtml> {
    const prose = detail.text ?? '';
    const text = known.get(prose) ?? sanitise(markupOfAbstract(prose));
    known.set(prose, text);
    const links = safeLinks(detail.links);
    const attachments = [...own, ...safeLinks(detail.attachments)];
    return {
      ...(text && { text }),
      ...(links.length > 0 && { links }),
      ...(attachments.length > 0 && { attachments }),
    };
  }

  const ids = [...new Set([...Object.keys(sessions), ...attached.keys()])];
  return {
    sessions: Object.fromEntries(
      ids.map((id) => [id, safeDetail(sessions[id] ?? {}, attached.get(id))]),
    ),
    speakers: Object.fromEntries(
      Object.entries(speakers).map(([id, detail]) => [id, safeDetail(detail)]),
    ),
  };
}
