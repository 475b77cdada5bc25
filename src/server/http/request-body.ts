import type { IncomingMessage } from 'node:http';

/** Undefined if it is too long. The rest is then left unread. */
export function bodyOf(request: IncomingMessage, maxBytes: number): Promise<string | undefined> {
  return new Promise((resolve) => {
    const parts: Buffer[] = [];
    let size = 0;
    request.on('data', (part: Buffer) => {
      if ((size += part.length) <= maxBytes) return void parts.push(part);
      request.pause();
      resolve(undefined);
    });
    request.on('end', () => resolve(Buffer.concat(parts).toString()));
    request.on('error', () => resolve(undefined));
  });
}
