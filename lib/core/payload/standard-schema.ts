import type { Schema } from '../../dsl/types/schema';
import { hasAnyRules } from './feature';

export interface SchemaIssue {
  readonly message: string;
  readonly path?: readonly unknown[];
  /** The value that was refused, as valibot names it. Transforms may have changed it. */
  readonly input?: unknown;
  /** The same in arktype. */
  readonly data?: unknown;
}

export interface SchemaResult {
  readonly value?: unknown;
  readonly issues?: readonly SchemaIssue[];
}

/** A class that has class-validator rules is a payload class, even if it is a schema too. */
export function isSchema(value: unknown): value is Schema {
  if (typeof (value as Partial<Schema> | null | undefined)?.['~standard']?.validate !== 'function') return false;
  return !hasAnyRules(typeof value === 'function' ? value : (value as object).constructor);
}
