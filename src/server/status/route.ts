import { createHmac } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { join } from 'node:path';
import * as v from 'valibot';
import { documentPath, OWN_PATHS } from '../../content/paths.ts';
import type { Report } from '../../peer/pulse/report.ts';
import { causeOf, GatewayError } from '../failure.ts';
import { packageRoot } from '../files/package-root.ts';
import { bears } from '../http/bearer.ts';
import { represent } from '../http/own-routes.ts';
import { inMemory } from '../http/representation.ts';
import { bodyOf } from '../http/request-body.ts';
import { refusesMethod, respond, respondPlainly, splitTarget } from '../http/respond.ts';
import { toolFiles } from '../publish/tool-pages.ts';
import { addStaff, listStaff, revokeStaff, type StaffOptions } from '../staff/index.ts';
import type { Crowds } from './crowds.ts';

const FOLDER = `/${OWN_PATHS.status}`;
const MAX_ORDER_BYTES = 4096;
const POLICY = "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'";
const JSON_HEADERS = { 'content-type': 'application/json', 'cache-control': 'no-store' };

const order = v.pipe(
  v.string(),
  v.parseJson(),
  v.union([
    v.object({ revoke: v.string() }),
    v.object({ key: v.string(), name: v.string(), until: v.number() }),
  ]),
);

export interface StatusOptions {
  from: Report['from'];
  token: string;
  crowds: Crowds;
  instances?(): number;
  /** Present where the signing key is. */
  staff?: StaffOptions | undefined;
  assetsFolder?: string | undefined;
}

/** The same at every start, and of no use in finding the secret. */
export const tokenFrom = (secret: string): string =>
  createHmac('sha256', secret).update('hopcache status').digest('base64url').slice(0, 22);

/** The token is in the fragment, which no request or log carries. */
export const statusUrlOf = (root: string, token: string): string =>
  `${root}${OWN_PATHS.status}#${token}`;

export const isStatusPath = (path: string): boolean => `${path}/`.startsWith(FOLDER);

/** Answers under `/hopcache/status/`. The page itself is no secret, and all that it shows is. */
export function statusRoute(
  options: StatusOptions,
): (request: IncomingMessage, response: ServerResponse) => Promise<void> {
  const { from, token, crowds, staff, assetsFolder = join(packageRoot(), 'dist') } = options;
  let files: Promise<Map<string, ReturnType<typeof represent>>> | undefined;
  const readFiles = async (): NonNullable<typeof files> =>
    new Map(
      (await toolFiles(assetsFolder, 'status')).map((file) => [
        `/${documentPath(file.path)}`,
        represent(file, false),
      ]),
    );

  async function sendReport(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const members = staff && (await listStaff(staff).catch(() => undefined));
    const report: Report = {
      from,
      at: Date.now(),
      instances: options.instances?.() ?? 1,
      sites: crowds.reports(),
      ...(members && { staff: members }),
    };
    await respond(request, response, inMemory(Buffer.from(JSON.stringify(report)), JSON_HEADERS));
  }

  async function takeOrder(request: IncomingMessage, response: ServerResponse): Promise<void> {
    if (request.method !== 'POST')
      return respondPlainly(response, 405, 'Use POST.', { allow: 'POST' });
    const { success, output } = v.safeParse(order, await bodyOf(request, MAX_ORDER_BYTES));
    if (!success)
      return respondPlainly(
        response,
        400,
        `Send { key, name, until } or { revoke }, in at most ${MAX_ORDER_BYTES} bytes.`,
        { connection: 'close' },
      );
    try {
      const member = await ('revoke' in output
        ? revokeStaff(output.revoke, staff)
        : addStaff(output, staff));
      respondPlainly(response, 200, JSON.stringify(member), JSON_HEADERS);
    } catch (error) {
      if (!(error instanceof GatewayError)) throw error;
      respondPlainly(response, 422, causeOf(error));
    }
  }

  return async (request, response) => {
    const { pathname } = splitTarget(request.url ?? '');
    if (!pathname.startsWith(FOLDER))
      return respondPlainly(response, 301, '', { location: FOLDER });
    const file = (await (files ??= readFiles())).get(pathname);
    const name = pathname.slice(FOLDER.length);
    if (!file && name !== 'report.json' && !(name === 'staff' && staff))
      return respondPlainly(response, 404, 'There is nothing at this address.');
    if (!file && !bears(request, token))
      return respondPlainly(response, 401, 'Send the status token.', {
        'www-authenticate': 'Bearer',
      });
    if (name === 'staff') return takeOrder(request, response);
    if (refusesMethod(request, response)) return;
    if (!file) return sendReport(request, response);
    await respond(request, response, {
      ...file,
      headers: { ...file.headers, 'content-security-policy': POLICY },
    });
  };
}
