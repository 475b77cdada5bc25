import type { IncomingMessage } from 'node:http';
import proxyAddress from 'proxy-addr';
import { SettingError } from '../../schemes/settings.ts';
import type { ServerOptions } from '../config/options.ts';

/** Who is asking, and for what. A forwarding header counts only if a trusted proxy sent it. */
export interface Clients {
  addressOf(request: IncomingMessage): string | undefined;
  protocolOf(request: IncomingMessage): 'http' | 'https';
  hostOf(request: IncomingMessage): string | undefined;
}

function trustOf(trustProxy: number | string[]): (address: string, hop: number) => boolean {
  try {
    if (Array.isArray(trustProxy)) return proxyAddress.compile(trustProxy);
    if (Number.isInteger(trustProxy) && trustProxy >= 0) return (_address, hop) => hop < trustProxy;
  } catch {
    // Explained below.
  }
  throw new SettingError(
    `trustProxy cannot be ${JSON.stringify(trustProxy)}. Give a number of proxies, or their ` +
      'addresses or subnets, or "loopback".',
  );
}

export function clientsBehind(trustProxy: ServerOptions['trustProxy'] = 0): Clients {
  const trusts = trustOf(trustProxy);
  const forwarded = (
    { socket, headersDistinct }: IncomingMessage,
    name: string,
  ): string | undefined =>
    trusts(socket.remoteAddress ?? '', 0)
      ? headersDistinct[name]?.[0]?.split(',')[0]?.trim()
      : undefined;
  return {
    // Some proxies add the port.
    addressOf: (request) =>
      request.socket.remoteAddress &&
      proxyAddress(request, trusts).replace(
        /^\[(.*)\](:\d+)?$|^([\d.]+):\d+$|^::ffff:(?=.*\.)/,
        '$1$3',
      ),
    protocolOf: (request) =>
      'encrypted' in request.socket || forwarded(request, 'x-forwarded-proto') === 'https'
        ? 'https'
        : 'http',
    hostOf: (request) => forwarded(request, 'x-forwarded-host') ?? request.headers.host,
  };
}
