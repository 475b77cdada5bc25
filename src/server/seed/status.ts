import { OWN_PATHS } from '../../content/paths.ts';
import { causeOf, type Warn } from '../failure.ts';
import { listen } from '../http/listen.ts';
import { respondPlainly, splitTarget } from '../http/respond.ts';
import { guarded } from '../http/site-handler.ts';
import { visitorsUrl } from '../ops/visitors-url.ts';
import type { Crowds } from '../status/crowds.ts';
import { isStatusPath, statusRoute, statusUrlOf } from '../status/route.ts';

export interface SeedStatusPage {
  url: string;
  close(): Promise<void>;
}

/** On the TCP port with the number of the seed's UDP port, if that is free. A seed works without it. */
export async function openStatusPage(
  {
    port,
    host = '0.0.0.0',
    token,
    crowds,
  }: { port: number; host?: string | undefined; token: string; crowds: Crowds },
  warn: Warn,
): Promise<SeedStatusPage | undefined> {
  const route = statusRoute({ from: 'seed', token, crowds });
  const onRequest = guarded(async (request, response) => {
    if (isStatusPath(splitTarget(request.url ?? '').pathname)) return route(request, response);
    respondPlainly(response, 302, '', { location: `/${OWN_PATHS.status}` });
  }, warn);
  const listener = await listen({ port, host, onRequest, warn })
    .catch(() => listen({ port: 0, host, onRequest, warn }))
    .catch((error: unknown) => warn(`The seed has no status page. ${causeOf(error)}`));
  return listener
    ? { url: statusUrlOf(visitorsUrl(listener.url, host), token), close: listener.close }
    : undefined;
}
