import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { setTimeout as delay } from 'node:timers/promises';
import { DEFAULT_LIMITS } from '../../../signaling/limits.ts';
import {
  createSignaling,
  type Signaling,
  type SignalingOptions,
} from '../../../signaling/server.ts';
import { SharedRooms } from '../../../signaling/shared-rooms.ts';
import { OWN_PATHS } from '../../content/paths.ts';
import { causeOf, type Warn } from '../failure.ts';
import { downloads } from '../http/downloads.ts';
import { listen } from '../http/listen.ts';
import type { ServerOptions } from '../config/options.ts';
import { bears } from '../http/bearer.ts';
import { guarded } from '../http/site-handler.ts';
import { Crowds } from '../status/crowds.ts';
import { isStatusPath, statusRoute, type StatusOptions } from '../status/route.ts';
import { respondPlainly, splitTarget } from '../http/respond.ts';
import { followCertificate, type Tls } from '../http/tls.ts';
import { clientsBehind, type Clients } from './clients.ts';
import { Metrics } from './metrics.ts';

const GRACE_MS = 10_000;
/** A terminal that has not answered the closing of its socket by then is not waited for. */
const FAREWELL_MS = 1000;
const NEVER_STORED = { 'cache-control': 'no-store' };

/** What every Hopcache server has: a port, signalling, health, metrics and a status page. */
export interface Front {
  url: string;
  signaling: Signaling;
  metrics: Metrics;
  clients: Clients;
  crowds: Crowds;
  /** Reads the certificate again. Never rejects. */
  reload(): Promise<void>;
  /** Until this is called the server is starting, and answers with a 503. */
  open(handle: RequestListener, onUpgrade?: SignalingOptions['onUpgrade']): void;
  drain(graceMs?: number): Promise<void>;
  close(): Promise<void>;
}

async function joinInstances(
  url: string,
  { onNotice, onWarning }: ServerOptions,
): Promise<SharedRooms> {
  const { openRedisBus } = await import('../../../signaling/redis-bus.ts');
  const place = `Redis at ${new URL(url).host}`;
  return SharedRooms.open(
    (channels, events) => openRedisBus(url, channels, events),
    (failure) => {
      if (!failure) return onNotice?.(`Joined the other instances through ${place}.`);
      const cause = causeOf((failure as Partial<AggregateError>).errors?.[0] ?? failure);
      (onWarning ?? console.warn)(
        `Cannot reach ${place}: ${cause}. This instance signals alone, and keeps trying.`,
      );
    },
  );
}

interface FrontParts {
  site?: string;
  tls: Tls | undefined;
  warn: Warn;
  status: Omit<StatusOptions, 'crowds' | 'instances'>;
}

export async function openFront(
  options: ServerOptions & { port: number },
  { site, tls, warn, status }: FrontParts,
): Promise<Front> {
  const {
    port,
    host,
    trustProxy,
    metricsToken,
    maxConnections = DEFAULT_LIMITS.maxConnections,
  } = options;
  const clients = clientsBehind(trustProxy);
  const metrics = new Metrics();
  const rooms =
    options.redis === undefined ? undefined : await joinInstances(options.redis, options);
  const crowds = new Crowds();
  const sendStatus = guarded(
    statusRoute({ ...status, crowds, instances: () => rooms?.instances ?? 1 }),
    warn,
  );
  let state: 'starting' | 'ok' | 'stopping' = 'starting';
  let responding = 0;
  let handle: RequestListener = (_request, response) =>
    respondPlainly(response, 503, 'The site is being signed. Try again.', { 'retry-after': '1' });
  let upgrade: SignalingOptions['onUpgrade'];

  const signaling = createSignaling({
    site,
    rooms,
    limits: { maxConnections },
    observer: { ...metrics.observer, pulsed: crowds.pulsed, left: crowds.left },
    addressOf: trustProxy === undefined ? undefined : clients.addressOf,
    onUpgrade: (...what) => upgrade?.(...what) ?? false,
  });
  metrics.gauge(
    'signaling_connections',
    'Open signalling connections.',
    () => signaling.connections,
  );
  if (rooms) {
    metrics.gauge('redis_up', '1 while Redis answers.', () => Number(rooms.isJoined));
    metrics.gauge('instances', 'Instances that signal as one.', () => rooms.instances);
  }

  // With Redis away an instance still does its work, so a balancer must not take it out.
  function sendHealth(response: ServerResponse): void {
    const redis = rooms && { redis: rooms.isJoined ? 'up' : 'down', instances: rooms.instances };
    const text = JSON.stringify({ status: state, connections: signaling.connections, ...redis });
    const headers = { ...NEVER_STORED, 'content-type': 'application/json' };
    respondPlainly(response, state === 'ok' ? 200 : 503, text, headers);
  }

  async function sendMetrics(request: IncomingMessage, response: ServerResponse): Promise<void> {
    if (metricsToken && !bears(request, metricsToken)) {
      return respondPlainly(response, 401, 'Send the metrics token.', {
        'www-authenticate': 'Bearer',
      });
    }
    const headers = { ...NEVER_STORED, 'content-type': metrics.contentType };
    respondPlainly(response, 200, (await metrics.text()).trimEnd(), headers);
  }

  const onRequest: RequestListener = (request, response) => {
    const { pathname: path } = splitTarget(request.url ?? '');
    const [startMs, address] = [
      performance.now(),
      options.onAnswered && clients.addressOf(request),
    ];
    responding++;
    downloads.watch(response);
    response.once('close', () => {
      responding--;
      // As nginx writes it: the client left before any answer.
      const status = response.headersSent ? response.statusCode : 499;
      metrics.countResponse(String(status));
      const ms = Math.round(performance.now() - startMs);
      options.onAnswered?.({ method: request.method ?? '', path, status, ms, address });
    });
    options.onRequest?.(request);
    if (state === 'stopping') response.setHeader('connection', 'close');
    if (path === `/${OWN_PATHS.health}`) sendHealth(response);
    else if (path === `/${OWN_PATHS.metrics}`) void sendMetrics(request, response);
    else if (isStatusPath(path)) sendStatus(request, response);
    else handle(request, response);
  };

  const listener = await listen({ port, host, tls, signaling, onRequest, warn }).catch(
    (error: unknown) => {
      rooms?.close();
      crowds.close();
      throw error;
    },
  );
  const certificate =
    options.tls &&
    followCertificate(options.tls, listener.useCertificate, { warn, onNotice: options.onNotice });
  return {
    url: listener.url,
    crowds,
    reload: async () => certificate?.reload(),
    signaling,
    metrics,
    clients,
    open(handler, onUpgrade) {
      [state, handle, upgrade] = ['ok', handler, onUpgrade];
    },
    async drain(graceMs = GRACE_MS) {
      const startMs = performance.now();
      const isWithin = (ms: number): boolean => performance.now() - startMs < Math.min(ms, graceMs);
      state = 'stopping';
      listener.stopListening();
      signaling.drain();
      while (
        (responding > 0 && isWithin(graceMs)) ||
        (signaling.connections > 0 && isWithin(FAREWELL_MS))
      ) {
        await delay(20);
      }
    },
    close() {
      certificate?.close();
      crowds.close();
      rooms?.close();
      signaling.close();
      return listener.close();
    },
  };
}
