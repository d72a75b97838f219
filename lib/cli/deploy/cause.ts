import { WorkflowError } from '../../errors/workflow-error';
import { placeOfThrow } from './place-of-throw';

export const SEVERITIES = {
  state_mismatch: 'error',
  migration_failed: 'error',
  newer_version: 'error',
  unreadable_value: 'error',
  too_large: 'error',
  damaged: 'error',
  invoke_gone: 'error',
  component_gone: 'error',
  compensation_gone: 'error',
  child_gone: 'error',
  unknown_event: 'error',
  unknown_workflow: 'error',
  timer_dropped: 'warning',
  invocation_dropped: 'warning',
  unknown_to_sender: 'note',
} as const;

/** What is wrong, in words that are the same for all executions that have it, and that hold none of their data. */
export interface Cause {
  readonly code: keyof typeof SEVERITIES;
  readonly message: string;
}

/** Runs one piece of reading, and gives the cause if that throws. `subject` begins a sentence, as `A queued event` does. */
export function faultOf(subject: string, read: () => unknown): Cause[] {
  try {
    read();
    return [];
  } catch (thrown) {
    return [causeOf(subject, thrown)];
  }
}

/**
 * An error's message may quote a context: in a path, in a piece of broken JSON, or in what a migration or a decoder
 * threw. So only the parts that are known to hold none are passed on.
 */
export function causeOf(subject: string, thrown: unknown): Cause {
  const damaged = { code: 'damaged', message: `${subject} is damaged.` } as const;
  if (!(thrown instanceof WorkflowError)) return damaged;
  const { message, cause } = thrown;
  if (thrown.code === 'limit_exceeded')
    return { code: 'too_large', message: `${subject} is larger than the engine's sizeLimit.` };
  if (message.startsWith('The checkpoint does not fit ')) return { code: 'state_mismatch', message };
  if (message.startsWith('The checkpoint has the newer format ')) return { code: 'newer_version', message };
  if (message.startsWith('A migration may ')) return { code: 'migration_failed', message };

  const [, migration, outcome = ''] = /^(The migration of .*? from version \d+) (.*)/.exec(message) ?? [];
  if (migration !== undefined) {
    const what = outcome.startsWith('failed:')
      ? `threw${placeOfThrow(cause)}.`
      : outcome.replace(/, and returned .*/, '.');
    return { code: 'migration_failed', message: `${migration} ${what}` };
  }
  const [, unregistered] = /^The checkpoint holds a ('.*?') at /.exec(message) ?? [];
  if (unregistered !== undefined) {
    const cure = "Return it in 'classes' from the module that --setup names.";
    return {
      code: 'unreadable_value',
      message: `${subject} holds the class ${unregistered}, which is not registered. ${cure}`,
    };
  }
  const [, refused] = /: it is noted as ('.*?'), but /.exec(message) ?? [];
  if (refused !== undefined)
    return { code: 'unreadable_value', message: `${subject} holds a ${refused} that cannot be decoded.` };
  return damaged;
}
