import type * as ClassTransformer from 'class-transformer';
import type * as ClassValidator from 'class-validator';
import type * as Executor from 'class-validator/types/validation/ValidationExecutor';

// class-validator takes longer to load than all the rest together, so both load when the first payload is checked.
let validator: typeof ClassValidator | undefined;
let executor: typeof Executor | undefined;
let transformer: typeof ClassTransformer | undefined;

export function classValidator(): typeof ClassValidator {
  return (validator ??= require('class-validator') as typeof ClassValidator);
}

export function validationExecutor(): typeof Executor {
  return (executor ??= require('class-validator/cjs/validation/ValidationExecutor') as typeof Executor);
}

export function classTransformer(): typeof ClassTransformer {
  return (transformer ??= require('class-transformer') as typeof ClassTransformer);
}

interface Rules {
  readonly all: ReturnType<ClassValidator.MetadataStorage['getTargetValidationMetadatas']>;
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
    asyncField: all.find(isAsync)?.propertyName,
    nested: new Map(nested.map((field) => [field, isList(field) ? 'list' : 'one'])),
  };
  known.set(type, rules);
  return rules;
}
