import type * as ClassValidator from 'class-validator';
import { isPlainObject } from '../../values/plain-object';
import { classValidator } from './libraries';

interface Rules {
  readonly all: ReturnType<ClassValidator.MetadataStorage['getTargetValidationMetadatas']>;
  readonly fields: ReadonlySet<string>;
  /** A field with a rule that `validateSync` would skip, and so let any value pass. */
  readonly asyncField: string | undefined;
  /** The fields with `@ValidateNested`. One is a list only where its type or a rule says so. */
  readonly nested: ReadonlyMap<string, 'one' | 'list'>;
}

const known = new WeakMap<object, Rules>();

export function rulesOf(type: object): Rules {
  let rules = known.get(type);
  if (rules !== undefined) return rules;
  const storage = classValidator().getMetadataStorage();
  const all = storage.getTargetValidationMetadatas(type as new () => object, '', false, false);

  const isAsync = ({ constraintCls }: Rules['all'][number]): boolean =>
    storage
      .getTargetValidatorConstraints(constraintCls)
      .some((constraint) => constraint.async || constraint.instance.validate.constructor.name === 'AsyncFunction');
  const isList = (field: string): boolean =>
    [Array, Set, Map].includes(
      Reflect.getMetadata('design:type', (type as { prototype: object }).prototype, field) as never,
    ) ||
    all.some(({ propertyName, each, name = '' }) => propertyName === field && (each || /^(isArray|array)/.test(name)));
  const nested = all.filter((rule) => rule.type === 'nestedValidation').map(({ propertyName }) => propertyName);
  rules = {
    all,
    fields: new Set(all.map(({ propertyName }) => propertyName)),
    asyncField: all.find(isAsync)?.propertyName,
    nested: new Map(nested.map((field) => [field, isList(field) ? 'list' : 'one'])),
  };
  known.set(type, rules);
  return rules;
}

/** Whether a value is an instance of a class that has class-validator rules. */
export function hasRules(value: unknown): boolean {
  if (typeof value !== 'object' || value === null || isPlainObject(value)) return false;
  return typeof value.constructor === 'function' && rulesOf(value.constructor).all.length > 0;
}
