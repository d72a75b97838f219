import { describeValue } from '../../values/describe-value';
import { isPlainObject, type PlainObject } from '../../values/plain-object';
import { CommandError } from '../command-error';
import { report } from '../exit';
import { jsonArgument } from '../input/json-argument';
import type { OnFailure } from '../input/json-lines';

/** The tenant when neither `--tenant`, a checkpoint nor the setup names one. */
export const DEFAULT_TENANT = 'default';

export interface RunOptions {
  readonly workflow?: string;
  readonly setup?: string;
  readonly input?: string;
  readonly context?: string;
  readonly meta?: string;
  readonly tenant?: string;
  readonly executionId?: string;
  readonly checkpoint?: string;
  readonly save?: string;
  readonly showContext?: boolean;
  readonly keepGoing?: boolean;
}

export function objectOption(flag: string, text: string | undefined): PlainObject | undefined {
  const value = text === undefined ? undefined : jsonArgument(flag, text);
  if (value === undefined || isPlainObject(value)) return value;
  throw new CommandError(`${flag} takes a JSON object, got ${describeValue(value)}.`);
}

export function failurePolicy({ keepGoing }: RunOptions): OnFailure {
  return (error) => {
    if (!keepGoing) throw error;
    report(error);
  };
}
