import type Pg from 'pg';
import { requireOptional } from '../../errors/require-optional';

/** pg is an optional peer, so it is loaded on first use. */
export function driver(): typeof Pg {
  return requireOptional('pg', 'PostgresStore', () => require('pg') as typeof Pg);
}
