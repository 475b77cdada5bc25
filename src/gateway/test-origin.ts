import { once } from 'node:events';
import { createServer, type IncomingMessage, type RequestListener, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';

export interface TestOrigin {
  /** With no slash at its end. */
  url: string;
  server: Server;
  requests: IncomingMessage[];
  close(): Promise<void>;
}

/** Somebody else's web server, on loopback. */
export async function openOrigin(handle: RequestListener, port = 0): Promise<TestOrigin> {
  const requests: IncomingMessage[] = [];
  const server = createServer((request, response) => {
    requests.push(request);
    handle(request, response);
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    server,
    requests,
    close: async () => server.close().closeAllConnections(),
  };
}
