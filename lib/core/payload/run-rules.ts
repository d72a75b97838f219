import type { ValidationError, Validator, ValidatorOptions } from 'class-validator';
import type { MaybePromise } from '../../async/maybe-promise';
import { WorkflowError } from '../../errors/workflow-error';
import { classValidator, validationExecutor } from './libraries';
import { rememberedRules } from './remembered-rules';

export interface Findings {
  readonly errors: readonly ValidationError[];
  /** The first async rule that rejected, and so gave no answer. */
  readonly rejection?: PromiseRejectedResult;
}

const STRICT: ValidatorOptions = {
  whitelist: true,
  forbidNonWhitelisted: true,
  forbidUnknownValues: true,
  validationError: { target: false, value: false },
};

let validator: Validator | undefined;

/** Runs the class-validator rules of an instance. What a rule throws at once is thrown on. */
export function runRules(built: object, sync: boolean): MaybePromise<Findings> {
  const executor = new (validationExecutor())((validator ??= new (classValidator().Validator)()), STRICT);
  (executor as unknown as { metadataStorage: unknown }).metadataStorage = rememberedRules();
  const errors: ValidationError[] = [];
  let answers: Promise<PromiseSettledResult<unknown>[]> | undefined;
  try {
    executor.execute(built, '', errors);
  } finally {
    // Also where nobody will wait for them, since a rejection with no handler ends the process.
    if (executor.awaitingPromises.length > 0) answers = Promise.allSettled(executor.awaitingPromises);
  }
  if (answers === undefined) {
    const findings = { errors: executor.stripEmptyErrors(errors) };
    return sync ? findings : Promise.resolve(findings);
  }
  if (sync) {
    const message = `A rule of ${built.constructor.name} returned a promise, which engine.sync cannot wait for.`;
    throw new WorkflowError('async_handler', message);
  }
  return answers.then((settled) => ({
    errors: executor.stripEmptyErrors(errors),
    rejection: settled.find((answer) => answer.status === 'rejected'),
  }));
}
