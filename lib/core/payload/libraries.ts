import type * as ClassTransformer from 'class-transformer';
import type { MetadataStorage } from 'class-transformer/types/MetadataStorage';
import type * as ClassValidator from 'class-validator';
import type * as Executor from 'class-validator/types/validation/ValidationExecutor';
import { WorkflowError } from '../../errors/workflow-error';

/*
 * Payload checks need one private part of each library. Each is tried out when it is loaded, since a release that
 * changed it could otherwise let bad payloads pass in silence.
 */

// class-validator takes longer to load than all the rest together, so both load only for a payload class.
let validator: typeof ClassValidator | undefined;
let executor: typeof Executor.ValidationExecutor | undefined;
let storage: MetadataStorage | undefined;

/** `TransformationType.PLAIN_TO_CLASS`. */
export const TO_CLASS = 0 as ClassTransformer.TransformationType;

export function classValidator(): typeof ClassValidator {
  return (validator ??= require('class-validator') as typeof ClassValidator);
}

/** Throws if either library is a release that payload checks cannot work with. */
export function requirePayloadLibraries(): void {
  validationExecutor();
  transformerMetadata();
}

/**
 * Only the executor knows that a rule returned a promise: `validateSync` lets any value pass such a rule. And only it
 * has the other rules' findings when one rejects.
 */
export function validationExecutor(): typeof Executor.ValidationExecutor {
  return (executor ??= firstThatWorks('class-validator', '0.15.1', showsPromises, [
    () => (require('class-validator/cjs/validation/ValidationExecutor') as typeof Executor).ValidationExecutor,
  ]));
}

/** What `@Type`, `@Transform`, `@Expose` and `@Exclude` have recorded. */
export function transformerMetadata(): MetadataStorage {
  type Module = { defaultMetadataStorage: MetadataStorage };
  return (storage ??= firstThatWorks('class-transformer', '0.5.1', holdsDecorators, [
    () => (require('class-transformer/cjs/storage') as Module).defaultMetadataStorage,
    // A bundler may give the application this build, which has a storage of its own.
    () => (require('class-transformer/esm5/storage') as Module).defaultMetadataStorage,
  ]));
}

function firstThatWorks<T>(name: string, version: string, works: (part: T) => boolean, loaders: (() => T)[]): T {
  let cause: unknown;
  for (const load of loaders) {
    try {
      const part = load();
      if (works(part)) return part;
    } catch (thrown) {
      cause ??= thrown;
    }
  }
  const message = `stemflow cannot check payloads with the installed release of ${name}. Install ${name}@${version}, or upgrade stemflow.`;
  throw new WorkflowError('missing_package', message, { cause });
}

function showsPromises(ValidationExecutor: typeof Executor.ValidationExecutor): boolean {
  const { ValidateBy, Validator } = classValidator();
  class Probe {}
  ValidateBy({ name: 'later', validator: { validate: () => Promise.resolve(true) } })(Probe.prototype, 'later');
  ValidateBy({ name: 'never', validator: { validate: () => false } })(Probe.prototype, 'never');
  const run = new ValidationExecutor(new Validator(), {});
  const errors: ClassValidator.ValidationError[] = [];
  run.execute(new Probe(), '', errors);
  return run.awaitingPromises.length === 1 && run.stripEmptyErrors(errors)[0]?.property === 'never';
}

function holdsDecorators(found: MetadataStorage): boolean {
  const { Exclude, Expose, Transform, Type } = require('class-transformer') as typeof ClassTransformer;
  class Probe {}
  const own = (): typeof Probe => Probe;
  for (const decorate of [Type(own), Transform(own), Expose({ name: 'alias' }), Exclude()])
    decorate(Probe.prototype, 'field');
  return (
    found.findTypeMetadata(Probe, 'field').typeFunction === own &&
    found.findTransformMetadatas(Probe, 'field', TO_CLASS)[0]?.transformFn === own &&
    found.findExposeMetadata(Probe, 'field').options.name === 'alias' &&
    found.getExposedProperties(Probe, TO_CLASS)[0] === 'field' &&
    found.getExposedMetadatas(Probe).length === 1 &&
    found.getExcludedProperties(Probe, TO_CLASS)[0] === 'field' &&
    found.getStrategy(Probe) === 'none'
  );
}
