import type { Behaviour, Node } from '../../../core/scheme.ts';
import type { MessageOf } from '../../define.ts';
import { gatewayOnly } from '../../parts/gateway-only.ts';
import type { AdaptiveSettings } from '../defaults.ts';

export const linkMessages = [] as const;

type Message = MessageOf<typeof linkMessages>;

export function startOnLinks(node: Node<Message>, _settings: AdaptiveSettings): Behaviour<Message> {
  return { search: (search) => gatewayOnly(node, search) };
}
