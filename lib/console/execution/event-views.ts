import type { EventIr } from '../../compiler/ir';
import { fieldsOfEvent, project, type PayloadField, type Snapshot } from '../../core';
import type { RunnerContext } from '../../durable/runner-context';
import type { EventView, FieldView } from '../views';

/** The events that can be sent now, each with its form. */
export function eventViews({ core }: RunnerContext, snapshot: Snapshot): EventView[] {
  const { ir, secrets } = snapshot.execution.workflow;
  return project(snapshot).availableEvents.map((name) => {
    const fields = fieldsOfEvent(core, snapshot, name)?.flatMap((field) => boxesOf(field, [], secrets.of(name)));
    const event = ir.events.find((each) => each.name === name);
    const isBare = ir.profile === 'fsm' && event !== undefined && hasNoUseForPayload(event);
    return { name, fields, isBare: isBare || undefined };
  });
}

function hasNoUseForPayload({ payload, guards, before, after, transitions }: EventIr): boolean {
  const ofTransitions = transitions.flatMap((each) => [each.guards, each.before, each.action, each.after]);
  return payload === null && [guards, before, after, ...ofTransitions].every(({ length }) => length === 0);
}

/** A box is called secret only if the workflow declares all of it so, since nothing else is kept out of logs and errors. */
function boxesOf(field: PayloadField, holder: readonly string[], secrets: readonly string[]): FieldView[] {
  const { kind, isOptional, choices, format, isList, fields } = field;
  const path = [...holder, field.name];
  const name = path.join('.');
  const isSecret = secrets.includes(name);
  const inner = isSecret ? [] : secrets.filter((secret) => secret.startsWith(`${name}.`));
  if (inner.length > 0 && fields !== undefined && !isList)
    return fields.flatMap((each) => boxesOf({ ...each, isOptional: isOptional || each.isOptional }, path, secrets));
  const innerSecrets = inner.length > 0 ? inner.map((secret) => secret.slice(name.length + 1)) : undefined;
  return [{ path, kind, isOptional, isSecret, innerSecrets, choices, format, shape: shapeOf(field) }];
}

function shapeOf({ isList, fields }: PayloadField): string | undefined {
  const members = fields?.map((each) => `${JSON.stringify(each.name)}: ${shapeOf(each) ?? '…'}`);
  const object = members && `{ ${members.join(', ')} }`;
  return isList ? `[${object ?? '…'}]` : object;
}
