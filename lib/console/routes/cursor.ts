import type { OverviewCursor } from '../../durable/overview-queries';
import { isStorableName } from '../../durable/storable-name';
import type { ExecutionKey } from '../../durable/store';
import { badRequest } from '../http-error';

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
