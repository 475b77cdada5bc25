import { Linter } from 'eslint';
import esX from 'eslint-plugin-es-x';
import { mdn } from './support.js';

const { builtins, classes, operators, regular_expressions: patterns, statements } = mdn.javascript;

/** The rules of es-x for syntax that some browser with modules may lack, with MDN's entry for each. */
const SYNTAX = {
  'arbitrary-module-namespace-names': statements.import.arbitrary_module_namespace_identifier_names,
  bigint: builtins.BigInt,
  'class-instance-fields': classes.public_class_fields,
  'class-private-fields': classes.private_class_fields,
  'class-private-methods': classes.private_class_methods,
  'class-static-block': classes.static.initialization_blocks,
  'class-static-fields': classes.static.class_fields,
  'dynamic-import-options': operators.import.options_parameter,
  'export-ns-from': statements.export.namespace,
  'import-attributes': statements.import.import_attributes,
  'logical-assignment-operators': operators.nullish_coalescing_assignment,
  'nullish-coalescing-operators': operators.nullish_coalescing,
  'optional-chaining': operators.optional_chaining,
  'private-in': classes.private_class_fields_in,
  'regexp-d-flag': builtins.RegExp.hasIndices,
  'regexp-duplicate-named-capturing-groups':
    patterns.named_capturing_group.duplicate_named_capturing_groups,
  'regexp-lookbehind-assertions': patterns.lookbehind_assertion,
  'regexp-modifiers': patterns.modifier,
  'regexp-named-capture-groups': patterns.named_capturing_group,
  'regexp-s-flag': builtins.RegExp.dotAll,
  'regexp-unicode-property-escapes': patterns.unicode_character_class_escape,
  'regexp-v-flag': builtins.RegExp.unicodeSets,
  'top-level-await': operators.await.top_level,
  'using-declarations': statements.using,
};
for (const [rule, feature] of Object.entries(SYNTAX)) {
  if (!feature) throw new Error(`MDN has moved its entry for ${rule}.`);
}

const INTERFACES = { ...mdn.api, ...builtins.Intl, ...builtins };

/** Every method, by its name alone, since a built file does not say what it is called on. */
const METHODS = new Map();
for (const members of Object.values(INTERFACES)) {
  for (const [key, feature] of Object.entries(members)) {
    const name = key.replace(/_static$/, '');
    METHODS.set(name, [...(METHODS.get(name) ?? []), feature]);
  }
}

/** The interfaces of the globals that are objects. */
const WINDOW = ['Window', 'ServiceWorkerGlobalScope', 'WorkerGlobalScope'];
const KINDS = {
  window: WINDOW,
  self: WINDOW,
  globalThis: WINDOW,
  navigator: ['Navigator'],
  document: ['Document'],
  crypto: ['Crypto'],
  performance: ['Performance'],
};

const globalsNamed = (name) => [mdn.api[name], builtins[name], mdn.api.Window[name]];

function membersOf(owner, name) {
  const own = (KINDS[owner] ?? [owner]).flatMap((kind) => [
    INTERFACES[kind]?.[name],
    INTERFACES[kind]?.[`${name}_static`],
  ]);
  return KINDS[owner] === WINDOW ? [...own, ...globalsNamed(name)] : own;
}

/** `typeof a`, `a?.b` and `a?.()` do without `a`. */
const isOptional = (node) =>
  node.parent.operator === 'typeof' ||
  (node.parent.optional && (node.parent.object ?? node.parent.callee) === node);

/** An ESLint rule that notes the globals and methods that a script uses, and those that it defines. */
const apiRule = ({ uses, defined, styles }) => ({
  create: ({ sourceCode }) => ({
    Program(program) {
      const { through, variables } = sourceCode.getScope(program);
      const builtIn = variables.filter(({ defs }) => defs.length === 0);
      for (const { identifier } of [...through, ...builtIn.flatMap((each) => each.references)]) {
        const { name, parent } = identifier;
        if (!isOptional(identifier)) uses.push({ name, features: globalsNamed(name) });
        if (parent.object !== identifier || parent.computed || isOptional(parent)) continue;
        const member = parent.property.name;
        uses.push({ name: `${name}.${member}`, features: membersOf(name, member) });
      }
    },
    'CallExpression[optional=false] > MemberExpression.callee[computed=false] > Identifier.property'({
      name,
    }) {
      uses.push({ name: `.${name}()`, method: name, features: METHODS.get(name) ?? [] });
    },
    ':matches(MethodDefinition, PropertyDefinition, ObjectExpression > Property) > Identifier.key':
      ({ name }) => defined.add(name),
    'AssignmentExpression > MemberExpression.left > Identifier.property': ({ name }) =>
      defined.add(name),
    // Lit's `css` tag has lost its name, so its templates are known by how they start.
    TaggedTemplateExpression({ quasi }) {
      const text = quasi.quasis.map(({ value }) => value.cooked).join('0');
      if (/^[^<{]+\{/.test(text)) styles.push(text);
    },
  }),
});

/** The features that a script uses, the names of its own methods, and the styles that it holds. */
export function readScript(source) {
  const found = { uses: [], defined: new Set(), styles: [] };
  const rules = Object.keys(SYNTAX).map((rule) => [`es-x/no-${rule}`, 'error']);
  const messages = new Linter().verify(source, {
    plugins: { 'es-x': esX, own: { rules: { api: apiRule(found) } } },
    linterOptions: { noInlineConfig: true },
    rules: { ...Object.fromEntries(rules), 'own/api': 'error' },
  });
  for (const { ruleId, fatal, message } of messages) {
    if (fatal) throw new SyntaxError(message);
    const name = ruleId?.replace('es-x/no-', '');
    if (name) found.uses.push({ name, features: [SYNTAX[name]] });
  }
  return found;
}
