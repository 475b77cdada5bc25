import { randomBytes } from 'node:crypto';
import { SIGNALING_PATH } from '../../signaling/server.ts';
import { isLoopback } from './http/listen.ts';
import { openFront } from './ops/front.ts';
import { checkServerOptions, type ServerOptions } from './config/options.ts';
import { respondPlainly } from './http/respond.ts';
import { visitorsUrl } from './ops/visitors-url.ts';
import { statusUrlOf } from './status/route.ts';
import { loadTls } from './http/tls.ts';

/** One above `serve`'s, so that both can run on one machine. */
export const DEFAULT_SIGNALING_PORT = 8081;

export type ServeSignalingOptions = ServerOptions;

export interface SignalingServer {
  /** The WebSocket's. */
  url: string;
  /** With its token. */
  statusUrl: string;
  /** Reads the certificate again now. A change is noticed within seconds anyway. */
  reload(): Promise<void>;
  /** Sends its terminals elsewhere, and then closes. */
  shutdown(graceMs?: number): Promise<void>;
  /** Stops at once, and drops every connection. */
  close(): Promise<void>;
}

/** Signalling alone, for any number of sites. */
export async function serveSignaling(
  options: ServeSignalingOptions = {},
): Promise<SignalingServer> {
  const { port = DEFAULT_SIGNALING_PORT, host, onWarning: warn = console.warn } = options;
  checkServerOptions(options);
  const token = options.statusToken ?? randomBytes(16).toString('base64url');
  const tls = options.tls && (await loadTls(options.tls, warn));
  const front = await openFront(
    { ...options, port },
    { tls, warn, status: { from: 'signal', token } },
  );
  const hint = `This is a Hopcache signalling server. Open a WebSocket to ${SIGNALING_PATH}.`;
  front.open((_request, response) => respondPlainly(response, 404, hint));
  if (!tls && !isLoopback(host) && options.trustProxy === undefined) {
    warn(
      'Browsers refuse a plain ws:// server from an HTTPS page. Add --tls-cert and --tls-key, ' +
        'or put an HTTPS proxy in front.',
    );
  }
  return {
    url: front.url.replace(/^http/, 'ws').replace(/\/$/, SIGNALING_PATH),
    statusUrl: statusUrlOf(visitorsUrl(front.url, host, tls?.names), token),
    reload: front.reload,
    shutdown: (graceMs) => front.drain(graceMs).then(front.close),
    close: front.close,
  };
}
