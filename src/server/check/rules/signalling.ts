import { randomBytes } from 'node:crypto';
import { WebSocket } from 'ws';
import { networkOf } from '../../../content/site-config.ts';
import { SIGNALING_FORMAT, type ToServer } from '../../../peer/signaling/protocol.ts';
import { causeOf } from '../../failure.ts';
import { fault, warning, type Finding } from '../finding.ts';
import type { Survey } from '../survey.ts';

const ANSWER_MS = 8000;
const MAX_SERVERS = 8;
const CURE =
  'Run "hopcache signal" somewhere with HTTPS, and name it: "signaling": ["wss://signal.example.org"].';

const randomToken = (): string => randomBytes(16).toString('base64url');

/** Joins as a visitor would, and leaves at once. Resolves to why that failed, if it did. */
function faultOf(url: string, site: string): Promise<string | undefined> {
  const [id, secret] = [randomToken(), randomToken()];
  const socket = new WebSocket(url, { maxPayload: 65_536 });
  let timer: NodeJS.Timeout;
  return new Promise<string | undefined>((resolve) => {
    timer = setTimeout(resolve, ANSWER_MS, 'no answer in time');
    socket.on('error', (error) => resolve(causeOf((error as AggregateError).errors?.[0] ?? error)));
    socket.on('close', () => resolve('it closed the connection'));
    socket.on('open', () =>
      socket.send(
        JSON.stringify({
          type: 'join',
          format: SIGNALING_FORMAT,
          site,
          id,
          secret,
        } satisfies ToServer),
      ),
    );
    socket.on('message', (data) => String(data).includes('"peers"') && resolve(undefined));
  }).finally(() => {
    clearTimeout(timer);
    socket.terminate();
  });
}

export async function* signalling(site: Survey, mayConnect: boolean): AsyncIterable<Finding> {
  const { settings, root, folder, isPublished } = site;
  const make = settings.seeds?.length ? warning : fault;
  if (settings.signaling.length === 0) {
    const problem = `Visitors can link only by QR code${settings.seeds?.length ? ' or through a seed' : ''}, since the site names no signalling server.`;
    return yield make('signalling', { problem, cure: CURE });
  }
  const urls = networkOf(settings, root).signaling.slice(0, MAX_SERVERS);
  const isOwn = (url: string): boolean => new URL(url).host === root.host;
  if (folder && isPublished && urls.every(isOwn)) {
    const problem =
      'The site expects its own host to do the signalling, which a static host cannot. Visitors there link only by QR code.';
    return yield warning('signalling', { problem, cure: CURE });
  }
  const asked = mayConnect ? urls.filter((url) => !isOwn(url) || (isPublished && !folder)) : [];
  const faults = await Promise.all(
    asked.map(async (url) =>
      root.protocol === 'https:' && !folder && url.startsWith('ws:')
        ? 'an HTTPS page may not open ws:'
        : faultOf(url, settings.site || randomToken()),
    ),
  );
  const items = asked.flatMap((url, at) =>
    faults[at] === undefined ? [] : `${url} (${faults[at]})`,
  );
  if (items.length === 0) return;
  const isAll = items.length === urls.length;
  yield (isAll ? make : warning)('signalling', {
    problem: isAll
      ? 'Visitors do not find each other, since no signalling server is in reach.'
      : 'A signalling server is not in reach from here.',
    items,
    cure:
      settings.isStatic && asked.every(isOwn)
        ? CURE
        : 'Start it, and see that any proxy before it passes WebSockets.',
  });
}
