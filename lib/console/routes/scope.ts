import type { OverviewCursor, OverviewScope } from '../../durable/overview-queries';
import type { ExecutionKey } from '../../durable/store';
import { isStorableName, storableName } from '../../durable/storable-name';
import { maySee } from '../access';
import { badRequest, notFound } from '../http-error';
import type { Visit } from '../route';

/** A form sends an empty field for a filter that is not set. */
export function optional({ query }: Visit, name: string): string | undefined {
  return query.get(name) || undefined;
}

/** The tenant that the query names, or else all that the user may see. Every overview gets its tenants here. */
export function tenantsOf(visit: Visit): OverviewScope['tenants'] {
  const { session } = visit;
  const tenant = optional(visit, 'tenant');
  // A database would bend a name that it cannot store, perhaps into another tenant's.
  if (tenant === undefined) return session.tenants === 'all' ? 'all' : session.tenants.filter(isStorableName);
  if (!maySee(session, tenant)) throw notFound('tenant');
  return [storableName('tenant', tenant)];
}

export function scopeOf(visit: Visit): OverviewScope {
  return { tenants: tenantsOf(visit), workflows: [...visit.runner.definitions.keys()] };
}

export const START: OverviewCursor = ['', '', ''];

export function cursorAt({ tenantId, workflow, executionId }: ExecutionKey): OverviewCursor {
  return [tenantId, workflow, executionId];
}

/** No name holds a NUL. */
export function writeCursor(cursor: OverviewCursor): string {
  return Buffer.from(cursor.join('\0')).toString('base64url');
}

/** A cursor is only a place in the order, so one that is made up shows nothing outside the scope. */
export function readCursor(after: unknown): OverviewCursor {
  if (after === undefined) return START;
  const names = typeof after === 'string' ? Buffer.from(after, 'base64url').toString().split('\0') : [];
  if (names.length === 3 && names.every(isStorableName)) return names as [string, string, string];
  throw badRequest("'after' must be the 'next' of an earlier answer.");
}
