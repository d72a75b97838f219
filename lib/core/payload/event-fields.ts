import { NoPayload } from '../../handler/no-payload';
import type { PlainObject } from '../../values/plain-object';
import type { Core } from '../core';
import type { Snapshot } from '../snapshot/snapshot';
import { fieldOf, shapeOf, type Class } from './class-shape';
import { formFieldsOf } from './json-schema-fields';
import { choicesAmong, DEEPEST_FIELD, type PayloadField } from './payload-field';
import { rulesOf } from './rules';

export type { PayloadField };

type Rules = ReturnType<typeof rulesOf>['all'];

const KINDS_OF_TYPES = new Map<unknown, PayloadField['kind']>([
  [String, 'text'],
  [Date, 'text'],
  [Number, 'number'],
  [Boolean, 'boolean'],
]);

/** For a class that was compiled without metadata, or a field whose type is a union. */
const KINDS_OF_RULES = [
  ['boolean', /^isBoolean$/],
  ['number', /^(isNumber|isInt|isPositive|isNegative|isDivisibleBy|min|max)$/],
  ['text', /^(is(\w*String|Email|Url|Uuid|Iso8601|Length|Alpha\w*|PhoneNumber|CreditCard)|m(in|ax)Length|matches)$/i],
] as const;

/** The fields that an event takes in the active states. Gives nothing if neither a class nor a schema tells them. */
export function fieldsOfEvent(
  core: Core,
  { execution, configuration }: Snapshot,
  event: string,
): PayloadField[] | undefined {
  const { workflow } = execution;
  const own = workflow.chart.events.get(event)?.payload;
  const name = own ?? (workflow.ir.profile === 'stepwise' ? configuration.leaves[0]?.ir.payload : null) ?? null;
  if (name === null) return undefined;
  const type = core.linker.programFor(workflow).code.payload(name);
  // Only `next` completes a step. Any other event may carry a part of it.
  const isPartial = own === null && event !== 'next';
  if (typeof type === 'object') return formFieldsOf(type, isPartial);
  return type === NoPayload ? [] : fieldsOf(type, isPartial);
}

function fieldsOf(type: Class, isPartial: boolean, depth = 1): PayloadField[] {
  const { all } = rulesOf(type);
  const { takesAnyKey, exposedFields, fieldByAlias, ignoredKeys } = shapeOf(type);
  const aliases = new Map([...fieldByAlias].map(([alias, field]) => [field, alias]));
  const defaults = defaultsOf(type);
  return [...new Set(all.map(({ propertyName }) => propertyName))]
    .filter((field) => !ignoredKeys.has(field) && (takesAnyKey || exposedFields.has(field)))
    .map((field) => {
      const rules = all.filter(({ propertyName }) => propertyName === field);
      const mayBeAbsent =
        rules.some((rule) => rule.type === 'conditionalValidation') ||
        rules.every((rule) => rule.type === 'whitelistValidation');
      // An exposed field that is left out becomes `undefined`, whatever its default.
      const hasDefault = defaults[field] !== undefined && !exposedFields.has(field);
      return {
        name: aliases.get(field) ?? field,
        property: field,
        isOptional: isPartial || mayBeAbsent || hasDefault,
        ...contentOf(type, field, rules, depth),
      };
    });
}

function defaultsOf(type: Class): PlainObject {
  try {
    return new type() as PlainObject;
  } catch {
    // Sending the event reports this.
    return {};
  }
}

function contentOf(type: Class, field: string, rules: Rules, depth: number): Omit<PayloadField, 'name' | 'isOptional'> {
  const declared: unknown = Reflect.getMetadata('design:type', type.prototype as object, field);
  const converted: unknown = fieldOf(type, field).declared?.typeFunction?.({
    newObject: {},
    object: {},
    property: field,
  });
  const isList =
    [Array, Set, Map].includes(declared as never) ||
    rules.some(({ each, name = '' }) => each || /^(isArray|array)/.test(name));
  if (rulesOf(type).nested.has(field)) {
    const inner = converted ?? declared;
    const fields =
      typeof inner === 'function' && depth < DEEPEST_FIELD ? fieldsOf(inner as Class, false, depth + 1) : [];
    return { kind: 'json', isList, fields: fields.length > 0 ? fields : undefined };
  }
  if (isList) return { kind: 'json', isList };

  const kind =
    KINDS_OF_TYPES.get(converted) ??
    KINDS_OF_TYPES.get(declared) ??
    KINDS_OF_RULES.find(([, names]) => rules.some(({ name = '' }) => names.test(name)))?.[0] ??
    'json';
  const isDate =
    [converted, declared].includes(Date) || rules.some(({ name = '' }) => /^is(Date|DateString|Iso8601)$/i.test(name));
  return { kind, choices: choicesOf(rules), format: isDate ? 'date-time' : undefined };
}

function choicesOf(rules: Rules): PayloadField['choices'] {
  const rule = rules.find(({ name }) => name === 'isIn' || name === 'isEnum');
  // `@IsEnum` has the enum first, and then its values.
  const values: unknown = rule?.constraints[rule.name === 'isEnum' ? 1 : 0];
  return Array.isArray(values) ? choicesAmong(values) : undefined;
}
