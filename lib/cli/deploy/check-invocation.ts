import {
  invocationIn,
  leftNothingToUndo,
  nodeOfComposer,
  nodeOfToken,
  stageToUndo,
} from '../../durable/invocation/fit-route';
import {
  BEGUN_BATCH,
  ENDED_BATCH,
  type Position,
  type StoredCall,
  type ValueRef,
} from '../../durable/invocation/position';
import type { StoredInvocation } from '../../durable/sql/store-reader';
import { WorkflowError } from '../../errors/workflow-error';
import type { ChildEnd } from '../../execution/child';
import { invocationGone, type Invocation } from '../../execution/invocation';
import type { LinkedRoute } from '../../pipeline/link-route';
import { quote } from '../../values/describe-value';
import { causeOf, faultOf, type Cause } from './cause';
import type { CheckTarget } from './check-target';

/** A stored invocation after the migrations. */
interface Restored {
  readonly invocation: Invocation;
  readonly route: LinkedRoute | undefined;
  readonly position: Position;
}

const DROPPED: Cause = {
  code: 'invocation_dropped',
  message:
    "A migration drops an invocation that no longer fits. It would be parked until the execution's next event cancels it.",
};

/** `isDropped`: a migration takes it out of its execution, so that the next commit cancels it. */
export async function* checkInvocation(
  target: CheckTarget,
  row: StoredInvocation,
  isDropped: boolean,
): AsyncGenerator<Cause, void, void> {
  const isCancelled = row.cancelled || isDropped;
  let restored: Restored;
  try {
    const position = JSON.parse(row.position) as Position;
    // A worker removes such a one whether it fits or not.
    if (row.cancelled && position.toCompensate === 0) return;
    restored = restore(target, row, position);
    const misfits = row.cancelled ? [] : checkPlaces(restored);
    yield* isDropped ? misfits.map(() => DROPPED) : misfits;
  } catch (thrown) {
    return yield causeOf('The start of an invocation', thrown);
  }
  const { failure } = restored.position;
  if (failure !== undefined && !isCancelled)
    yield* faultOf("An invocation's error", () => target.engine.checkpoints.restoreValue(failure.text));
  yield* checkValues(target, row, restored, !isCancelled && failure === undefined);
}

function restore({ engine, definition, key }: CheckTarget, row: StoredInvocation, position: Position): Restored {
  const { snapshot, components } = engine.checkpoints.restoreOrigin(
    definition,
    row.origin,
    key.tenantId,
    row.id,
    position.components,
  );
  const invocation = invocationIn(snapshot, row);
  const route = engine.core.linker.programFor(snapshot.execution.workflow).routeOf(invocation);
  return { invocation, route, position: { ...position, components } };
}

function checkPlaces({ invocation, route, position }: Restored): Cause[] {
  if (route === undefined) return [invokeGone(invocation)];
  const { components, composers, tokens, failure } = position;
  // A route that has failed is only compensated.
  if (failure !== undefined) return [];
  return [
    ...composers.flatMap((each) => misfitOf('component_gone', () => nodeOfComposer(route, components, each))),
    ...tokens.flatMap((each) => misfitOf('component_gone', () => nodeOfToken(route, components, each))),
  ];
}

/** Goes through the ends of children, the calls to undo and the packets, which come in that order and may be millions. */
async function* checkValues(
  target: CheckTarget,
  row: StoredInvocation,
  restored: Restored,
  goesOn: boolean,
): AsyncGenerator<Cause, void, void> {
  const { reader, engine, definitions } = target;
  const { position } = restored;
  const running = new Map(
    position.tokens.flatMap(({ child }) => (child ? [[child.place, child.workflow] as const] : [])),
  );
  const needNoUndoing = new Set<number>();
  const unseen = new Set(goesOn ? valuesNeededBy(position).map(String) : []);
  let ofLastCall: Cause[] = [];

  for await (const [batch, place, text] of reader.packets(row)) {
    if (batch === ENDED_BATCH) {
      if (!running.delete(place)) continue;
      yield* faultOf("A child's result", () => {
        if (leftNothingToUndo(engine.checkpoints.restoreValue(text) as ChildEnd)) needNoUndoing.add(place);
      });
    } else if (batch === BEGUN_BATCH) {
      yield* ofLastCall;
      ofLastCall = needNoUndoing.has(place) ? [] : checkCall(target, restored, text);
    } else if (goesOn) {
      unseen.delete(String([batch, place]));
      yield* faultOf('A packet', () => engine.checkpoints.restoreValue(text));
    } else break;
  }
  if (!position.skipsCompensation) yield* ofLastCall;

  const lost = [...new Set(running.values())].filter((workflow) => !definitions.has(workflow));
  // What is not there may have been taken by a live worker.
  if (unseen.size + lost.length === 0 || (await reader.hasChanged(row))) return;
  if (unseen.size > 0) yield { code: 'damaged', message: 'A packet of an invocation is missing.' };
  for (const workflow of lost)
    yield {
      code: 'child_gone',
      message: `An invocation waits for a child of ${quote(workflow)}, which is in none of the files.`,
    };
}

function checkCall({ engine }: CheckTarget, { invocation, route, position }: Restored, text: string): Cause[] {
  try {
    const { at, packet, result } = JSON.parse(text) as StoredCall;
    const component = position.components[at];
    // A live worker has begun it since the position was read.
    if (component === undefined) return [];
    for (const value of [packet, result]) if (value) engine.checkpoints.restoreValue(value);
    if (route === undefined) return [invokeGone(invocation)];
    const message = `The stage ${quote(component)} may still need compensation, but it was removed or no longer has 'compensate'. Put it back, or if it was renamed, use renameComponent in a migration.`;
    return misfitOf('compensation_gone', () => stageToUndo(route, component)).map((cause) => ({ ...cause, message }));
  } catch (thrown) {
    return [causeOf('The data for a compensation', thrown)];
  }
}

function valuesNeededBy({ tokens, composers }: Position): ValueRef[] {
  return [...tokens.map(({ packet }) => packet), ...composers.map(({ memo }) => memo)].filter(
    (ref) => ref !== undefined,
  );
}

function invokeGone(invocation: Invocation): Cause {
  return { code: 'invoke_gone', message: invocationGone(invocation).message };
}

/** These messages name components, and no data. */
function misfitOf(code: Cause['code'], find: () => unknown): Cause[] {
  try {
    find();
    return [];
  } catch (thrown) {
    if (!(thrown instanceof WorkflowError)) throw thrown;
    return [{ code, message: thrown.message }];
  }
}
