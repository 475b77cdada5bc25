import * as v from 'valibot';
import { id, query } from '../../core/terminal/wire.ts';
import type { MessageOf } from '../define.ts';
import { redirectionMessages } from '../parts/redirection.ts';

export const messages = [
  ...redirectionMessages,
  // A request to the holder that answered a route discovery.
  v.object({ kind: v.literal('holder-get'), query }),
  // From a terminal that lacks the document, back towards the one that redirected the request.
  v.object({ kind: v.literal('redirection-error'), query, by: id }),
] as const;

export type ClirMessage = MessageOf<typeof messages>;
