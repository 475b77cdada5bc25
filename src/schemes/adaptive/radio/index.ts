import type { Behaviour, Node } from '../../../core/scheme.ts';
import type { MessageOf } from '../../define.ts';
import { gatewayOnly } from '../../parts/gateway-only.ts';
import type { AdaptiveSettings } from '../defaults.ts';

export const radioMessages = [] as const;

type Message = MessageOf<typeof radioMessages>;

export function startOnRadio(node: Node<Message>, _settings: AdaptiveSettings): Behaviour<Message> {
  return { search: (search) => gatewayOnly(node, search) };
}
