import type { InvocationCommand } from '../invocation-rows';
import type { ExecutionKey } from '../store';
import { keyValues, type Statement } from './rows';

const START = `
  INSERT INTO $schema.invocations (execution, uuid, tenant_id, workflow, execution_id, state, number, version, position, due_at)
  VALUES ($id, $1, $2, $3, $4, $5, $6, $7, $8, $9)`;
const PUT_PACKET = 'INSERT INTO $schema.packets (invocation, batch, place, value) VALUES ($1, $2, $3, $4)';
const OWN = 'WHERE execution = $id AND uuid = $1';
const CANCEL = `UPDATE $schema.invocations SET cancelled = TRUE, due_at = $2, trouble = NULL, interruptions = 0 ${OWN}`;
const PARK = `
  UPDATE $schema.invocations SET owner = NULL, leased_until = 0, due_at = NULL, position = $2, trouble = $3 ${OWN}`;
const RESUME = `
  UPDATE $schema.invocations SET due_at = $2, trouble = NULL, interruptions = 0, position = $3 ${OWN} AND trouble IS NOT NULL`;
const REMOVE = `DELETE FROM $schema.invocations ${OWN}`;
const REMOVE_PACKETS = 'DELETE FROM $schema.packets WHERE invocation = $1 AND $id IS NOT NULL';

const OF_PARENT = 'WHERE uuid = $1 AND $id IS NOT NULL';
const REPORT = `
  UPDATE $schema.invocations SET reports = reports + 1,
    due_at = CASE WHEN trouble IS NOT NULL OR due_at <= $2 THEN due_at ELSE $2 END ${OF_PARENT}`;
const PUT_END = `
  INSERT INTO $schema.packets (invocation, batch, place, value)
  SELECT uuid, $2, $3, $4 FROM $schema.invocations ${OF_PARENT} ON CONFLICT DO NOTHING`;
// A link is a row of the parent's log, whose number is minus the id of the child's row. So every release deletes it with
// the parent, and none takes it for an entry, since those are read from the number 1 up. A link that was copied from
// another store may have this number already.
const LINK = `
  INSERT INTO $schema.log (execution, number, entry) SELECT execution, 0 - $id, '{}' FROM $schema.invocations ${OF_PARENT}
  ON CONFLICT DO NOTHING`;

/** A command as parts of its event's commit. */
export function commandParts(command: InvocationCommand, key: ExecutionKey, at: number): Statement[] {
  const { id } = command;
  switch (command.type) {
    case 'start': {
      const { state, index, version, position, put } = command;
      const values = [id, ...keyValues(key), JSON.stringify(state), index, version, position, at];
      return [[START, values], ...put.map((row): Statement => [PUT_PACKET, [id, ...row]])];
    }
    case 'cancel':
      return [[CANCEL, [id, at]]];
    case 'link':
      return [[LINK, [id]]];
    case 'park':
      return [[PARK, [id, command.position, command.trouble]]];
    case 'resume':
      return [[RESUME, [id, at, command.position]]];
    case 'report':
      return [
        [REPORT, [id, at]],
        [PUT_END, [id, ...command.put]],
      ];
    case 'remove':
      return [
        [REMOVE, [id]],
        [REMOVE_PACKETS, [id]],
      ];
  }
}
