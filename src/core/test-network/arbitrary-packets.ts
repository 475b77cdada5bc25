import fc from 'fast-check';
import * as v from 'valibot';
import type { Packet } from '../terminal/packet.ts';
import type { Scheme } from '../terminal/scheme.ts';
import * as wire from '../terminal/wire.ts';

/** The names to fill packets with. A few real ones reach far more code than random strings do. */
export interface Names {
  ids: readonly string[];
  keys: readonly string[];
}

/** The parts of Valibot's schemas that say what they hold. */
interface Shape extends v.GenericSchema {
  entries: Record<string, Shape>;
  literal: unknown;
  options: unknown[];
  wrapped: Shape;
  item: Shape;
  items: Shape[];
}

const numbers = fc.oneof(
  { weight: 6, arbitrary: fc.nat(6) },
  fc.constantFrom(0.5, -1, 1000, 3_600_000, Number.MAX_SAFE_INTEGER, Number.MAX_VALUE),
);

function candidates(shape: Shape, names: Names): fc.Arbitrary<unknown> {
  const inner = (part: unknown): fc.Arbitrary<unknown> => valuesOf(part as Shape, names);
  switch (shape.type) {
    case 'object': {
      const fields = Object.entries(shape.entries).map(([name, part]) => [name, inner(part)]);
      return fc.record(Object.fromEntries(fields), { noNullPrototype: true });
    }
    case 'literal':
      return fc.constant(shape.literal);
    case 'picklist':
      return fc.constantFrom(...shape.options);
    case 'union':
    case 'variant':
      return fc.oneof(...shape.options.map(inner));
    case 'optional':
      return fc.option(inner(shape.wrapped), { nil: undefined });
    case 'array':
      return fc.array(inner(shape.item), { maxLength: 4 });
    case 'tuple':
      return fc.tuple(...shape.items.map(inner));
    case 'boolean':
      return fc.boolean();
    case 'number':
      return numbers;
    case 'string':
      return fc.constantFrom(...((shape as unknown) === wire.key ? names.keys : names.ids));
    default:
      throw new Error(`Add a case for Valibot's "${shape.type}" to arbitrary-packets.ts.`);
  }
}

function valuesOf<T>(schema: v.GenericSchema<unknown, T>, names: Names): fc.Arbitrary<T> {
  const values = candidates(schema as unknown as Shape, names);
  return values.filter((value) => v.is(schema, value)) as fc.Arbitrary<T>;
}

/** Well-formed packets of a scheme, made from its own schemas, that need not make any sense. */
export function arbitraryPackets(scheme: Scheme, names: Names): fc.Arbitrary<Packet> {
  const id = fc.constantFrom(...names.ids);
  const messages = [...scheme.messages, ...wire.coreMessages];
  const copy = valuesOf(v.optional(wire.copy), names);
  const common = fc.record({
    message: fc.oneof(...messages.map((schema) => valuesOf(schema, names))),
    path: fc.uniqueArray(id, { minLength: 1, maxLength: 4 }),
    hopsLeft: valuesOf(wire.count, names),
    gateway: fc.option(id, { nil: undefined, freq: 2 }),
  });
  const way = fc.oneof(
    fc.record({ flood: fc.nat(1000) }),
    fc.record({ route: fc.constant([]), copy }),
    fc.record({ route: fc.array(id, { maxLength: 3 }), copy }),
    fc.record({ to: id, copy }),
  );
  return fc.tuple(common, way).map(([fields, destination]) => ({ ...fields, ...destination }));
}
