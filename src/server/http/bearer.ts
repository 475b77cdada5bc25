import { timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { digestOf } from './representation.ts';

export function bears({ headers }: IncomingMessage, token: string): boolean {
  const digest = (text = ''): Buffer => Buffer.from(digestOf(Buffer.from(text)));
  return timingSafeEqual(digest(headers.authorization), digest(`Bearer ${token}`));
}
