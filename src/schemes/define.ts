import type { GenericSchema, InferOutput } from 'valibot';
import type { Message } from '../core/terminal/packet.ts';
import type { Behaviour, Node, Scheme } from '../core/terminal/scheme.ts';
import { EVICTIONS, type EvictionName } from './eviction/table.ts';

export type Settings = Record<string, number | string | boolean>;

/** A scheme before its settings are chosen. */
export interface SchemeDefinition {
  /** Every setting that it reads. `settings.ts` gives each one's meaning and range. */
  defaults: Settings;
  /** Takes settings that have been checked, and ignores those of other schemes. */
  configure(overrides?: Settings): Scheme;
}

type Schemas = readonly GenericSchema<unknown, Message>[];
type Widened<S> = { [K in keyof S]: S[K] extends boolean ? boolean : S[K] };

/** The union of the messages that a list of schemas describes. */
export type MessageOf<T extends Schemas> = InferOutput<T[number]>;

export function defineScheme<
  S extends Settings & { eviction: EvictionName },
  const T extends Schemas,
>(parts: {
  defaults: S;
  messages: T;
  start(node: Node<MessageOf<T>>, settings: Widened<S>): Behaviour<MessageOf<T>>;
}): SchemeDefinition {
  return {
    defaults: parts.defaults,
    configure(overrides = {}) {
      const settings = { ...parts.defaults, ...overrides };
      return {
        messages: parts.messages,
        eviction: () => EVICTIONS[settings.eviction](settings),
        // A terminal only ever hands a scheme the messages that its schemas allow.
        start: (node) => parts.start(node, settings as Widened<S>) as Behaviour,
      };
    },
  };
}
