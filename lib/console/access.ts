import { requireKnownOptions } from '../errors/check-arguments';
import { WorkflowError } from '../errors/workflow-error';
import { describeValue } from '../values/describe-value';
import type { SessionView } from './views';

/** What `authorize` says of somebody who may use the console. */
export interface ConsoleAccess {
  /** The name under which the log records their actions. */
  readonly user: string;
  /** The tenants whose executions they may see. */
  readonly tenants: readonly string[] | 'all';
  /** Whether they may send events, retry, discard and cancel. Default: they may only look. */
  readonly canAct?: boolean;
}

/** Strict, since a text in place of the list, or `'false'` in place of the flag, would let somebody in. */
export function sessionOf(access: ConsoleAccess): SessionView {
  requireKnownOptions('What authorize gives', access, ['user', 'tenants', 'canAct']);
  const { user, tenants, canAct = false } = access;
  if (typeof user !== 'string' || user === '') throw wrong('user', 'a name', user);
  const isList = Array.isArray(tenants) && tenants.every((tenant) => typeof tenant === 'string');
  if (!isList && tenants !== 'all') throw wrong('tenants', "a list of ids, or 'all'", tenants);
  if (typeof canAct !== 'boolean') throw wrong('canAct', 'true or false', canAct);
  return { user, tenants: tenants === 'all' ? tenants : [...new Set(tenants)], canAct };
}

export function maySee({ tenants }: SessionView, tenant: string): boolean {
  return tenants === 'all' || tenants.includes(tenant);
}

function wrong(field: string, expected: string, value: unknown): WorkflowError {
  const message = `In what authorize gives, '${field}' must be ${expected}, got ${describeValue(value)}.`;
  return new WorkflowError('invalid_argument', message);
}
