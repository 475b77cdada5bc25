import type { Connection } from '../link/peer-channel.ts';
import { EndpointChannel } from '../link/endpoint/channel.ts';
import type { SeedAddress } from './address.ts';
import { seedEndpoint } from './handshake.ts';

/** Throws if the browser refuses another connection. */
export function dialFromBrowser(address: SeedAddress): Connection {
  const channel = new EndpointChannel({ iceServers: [] });
  channel.dial(({ password }) => seedEndpoint(address, password)).catch(() => channel.close());
  return channel;
}
