import type { ValidationError, ValidatorOptions } from 'class-validator';
import { WorkflowError } from '../../errors/workflow-error';
import { classValidator, validationExecutor } from './libraries';

/**
 * What `validateSync` does, except that it notices a rule which returns a promise without being marked `async`.
 * `validateSync` lets any value pass such a rule, and only its executor knows that there was one.
 */
export function validateNow(built: object, options: ValidatorOptions): ValidationError[] {
  const executor = new (validationExecutor().ValidationExecutor)(new (classValidator().Validator)(), options);
  const errors: ValidationError[] = [];
  executor.execute(built, '', errors);
  if (executor.awaitingPromises.length === 0) return executor.stripEmptyErrors(errors);

  // Nobody will wait for them, so their rejections are silenced here.
  void Promise.allSettled(executor.awaitingPromises);
  const message = `A rule of ${built.constructor.name} returned a promise, which engine.sync cannot wait for.`;
  throw new WorkflowError('async_handler', message);
}
