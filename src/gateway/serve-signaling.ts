import { createSignaling, SIGNALING_PATH } from '../../signaling/server.ts';
import { isLoopback, listen, type Listener } from './listen.ts';
import { checkOptions, type ServeOptions } from './options.ts';
import { respondPlainly } from './respond.ts';
import { loadTls } from './tls.ts';

/** One above `serve`'s, so that both can run on one machine. */
export const DEFAULT_SIGNALING_PORT = 8081;

export type ServeSignalingOptions = Pick<ServeOptions, 'port' | 'host' | 'tls' | 'onWarning'>;

/** Signalling alone, for any number of sites. Its `url` is the WebSocket's. */
export async function serveSignaling(options: ServeSignalingOptions = {}): Promise<Listener> {
  const { port = DEFAULT_SIGNALING_PORT, host, onWarning: warn = console.warn } = options;
  checkOptions({ port });
  const tls = options.tls && (await loadTls(options.tls, warn));
  const signaling = createSignaling();
  const hint = `This is a Hopcache signalling server. Open a WebSocket to ${SIGNALING_PATH}.`;
  const listener = await listen({
    port,
    host,
    tls,
    signaling,
    warn,
    onRequest: (_request, response) => respondPlainly(response, 404, hint),
  });
  if (!tls && !isLoopback(host)) {
    warn(
      'Browsers refuse a plain ws:// server from an HTTPS page. Add --tls-cert and --tls-key, ' +
        'or put an HTTPS proxy in front.',
    );
  }
  return {
    url: listener.url.replace(/^http/, 'ws').replace(/\/$/, SIGNALING_PATH),
    close() {
      signaling.close();
      return listener.close();
    },
  };
}
