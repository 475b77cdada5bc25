import { parse, walk } from 'css-tree';
import { mdn } from './support.js';

const { properties, selectors, types, 'at-rules': atRules } = mdn.css;

const UNITS = [
  [/^d(v[hwib]|vmin|vmax)$/, types.length.viewport_percentage_units_dynamic],
  [/^s(v[hwib]|vmin|vmax)$/, types.length.viewport_percentage_units_small],
  [/^l(v[hwib]|vmin|vmax)$/, types.length.viewport_percentage_units_large],
  [/^cq/, types.length.container_query_length_units],
];

/** What one node of css-tree's needs, where `property` is that of the declaration around it. */
function useOf({ type, name, unit }, property) {
  switch (type) {
    case 'Declaration': {
      const [, prefix, plain] = /^(-[a-z]+-)?(.*)/.exec(property);
      return { name: property, features: [properties[plain]], prefix };
    }
    case 'Identifier':
      return { name: `${property}: ${name}`, features: [properties[property]?.[name]] };
    case 'Function':
      return { name: `${name}()`, features: [types[name], types.color[name]] };
    case 'Dimension': {
      const feature = UNITS.find(([pattern]) => pattern.test(unit))?.[1] ?? types.length[unit];
      return { name: unit, features: [feature] };
    }
    case 'PseudoClassSelector':
    case 'PseudoElementSelector':
      return { name: `:${name}`, features: [selectors[name]] };
    case 'NestingSelector':
      return { name: 'nesting', features: [selectors.nesting] };
    case 'Atrule':
      return { name: `@${name}`, features: [atRules[name]] };
    case 'FeatureRange':
      return { name: 'media ranges', features: [atRules.media.range_syntax] };
    default:
      return undefined;
  }
}

/** A browser drops a declaration that it cannot read, and keeps another for the same property. */
function hasFallback(declaration, block) {
  const alike = [declaration.property, `-webkit-${declaration.property}`];
  const first = block?.children.toArray().find(({ property }) => alike.includes(property));
  return first !== undefined && first !== declaration;
}

/** The features that a style sheet uses with no fallback, and outside `@supports`. */
export function readStyles(source) {
  const uses = [];
  walk(parse(source, { parseCustomProperty: true }), function (node) {
    if (node.type === 'Atrule' && node.name === 'supports') return walk.skip;
    if (node.type === 'Declaration' && hasFallback(node, this.block)) return walk.skip;
    const use = useOf(node, node.property ?? this.declaration?.property);
    if (use) uses.push(use);
    return undefined;
  });
  return uses;
}
