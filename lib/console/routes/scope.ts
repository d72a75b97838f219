import type { OverviewScope } from '../../durable/overview-queries';
import { isStorableName, storableName } from '../../durable/storable-name';
import { maySee } from '../access';
import { notFound } from '../http-error';
import { optional } from '../parameters';
import type { Visit } from '../route';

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
