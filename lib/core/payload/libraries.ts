import type * as ClassTransformer from 'class-transformer';
import type * as ClassValidator from 'class-validator';
import { WorkflowError } from '../../errors/workflow-error';
import {
  EXECUTORS,
  loadTransformer,
  loadValidator,
  STORAGES,
  type Executor,
  type Storage,
  type ValidatorParts,
} from '../../platform/class-validator';

/*
 * Payload checks need one private part of each library. Each is tried out when it is loaded, since a release that
 * changed it could otherwise let bad payloads pass in silence.
 */

let validator: ValidatorParts | undefined;
let executor: Executor | undefined;
let storage: Storage | undefined;

/** `TransformationType.PLAIN_TO_CLASS`. */
export const TO_CLASS = 0 as ClassTransformer.TransformationType;

export function classValidator(): ValidatorParts {
  return (validator ??= loadValidator());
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
export function validationExecutor(): Executor {
  return (executor ??= firstThatWorks(
    'class-validator',
    '0.15.1',
    showsPromises,
    EXECUTORS.map((load) => () => load().ValidationExecutor),
  ));
}

/** What `@Type`, `@Transform`, `@Expose` and `@Exclude` have recorded. */
export function transformerMetadata(): Storage {
  return (storage ??= firstThatWorks(
    'class-transformer',
    '0.5.1',
    holdsDecorators,
    STORAGES.map((load) => () => load().defaultMetadataStorage),
  ));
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

function showsPromises(ValidationExecutor: Executor): boolean {
  const { ValidateBy, Validator } = classValidator();
  class Probe {}
  ValidateBy({ name: 'later', validator: { validate: () => Promise.resolve(true) } })(Probe.prototype, 'later');
  ValidateBy({ name: 'never', validator: { validate: () => false } })(Probe.prototype, 'never');
  const run = new ValidationExecutor(new Validator(), {});
  const errors: ClassValidator.ValidationError[] = [];
  run.execute(new Probe(), '', errors);
  return run.awaitingPromises.length === 1 && run.stripEmptyErrors(errors)[0]?.property === 'never';
}

function holdsDecorators(found: Storage): boolean {
  const { Exclude, Expose, Transform, Type } = loadTransformer();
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
