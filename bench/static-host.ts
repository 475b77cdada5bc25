import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { isCompressible } from '../src/peer/link/compression.ts';
import { digestOf } from '../src/server/http/representation.ts';
import { mediaTypeOf } from '../src/server/publish/content-type.ts';

/** A file server with ETags and gzip, which adds nothing to a page. */
export async function staticHost(folder: string): Promise<{ url: URL; kill(): Promise<unknown> }> {
  const server = createServer(({ url = '', headers }, response) => {
    const name = new URL(url, 'http://host').pathname.replace(/\/$/, '/index.html');
    readFile(join(folder, name)).then(
      (bytes) => {
        const [etag, type] = [`"${digestOf(bytes)}"`, mediaTypeOf(name)];
        if (headers['if-none-match'] === etag) return response.writeHead(304, { etag }).end();
        const encoding = isCompressible(type) ? { 'content-encoding': 'gzip' } : undefined;
        response.writeHead(200, {
          etag,
          'content-type': type,
          'cache-control': 'no-cache',
          ...encoding,
        });
        return response.end(encoding ? gzipSync(bytes) : bytes);
      },
      () => response.writeHead(404).end(),
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: new URL(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`),
    kill: async () => server.close().closeAllConnections(),
  };
}
