import { isThenable, type Pending } from '../../async/maybe-promise';
import { handlerFailed, unexpectedPromise, type Handler } from '../../handler/handler';
import { Failure, Wait } from '../../handler/outcomes';
import type { HookTask } from '../../statechart/tasks';
import { isPatchFor } from '../snapshot/merge-context';
import type { Turn } from './turn';

/** A guard or a hook, and the transition that it is called for. */
type Call = Pick<HookTask, 'name' | 'slot' | 'from' | 'to'>;

/** Calls a guard or hook. Gives its result, or a native promise of it; either way a throw has become the right error. */
export function callHandler(call: Call, role: string, turn: Turn): unknown {
  if (turn.drive.signals?.isAborted) throw turn.signal.reason;
  let result: unknown;
  try {
    const handler = turn.program.handlers[call.slot] as Handler;
    result = handler.call(turn.context, turn.stepOf(call.from, call.to));
  } catch (thrown) {
    throw handlerFailed(role, call.name, thrown);
  }
  return isThenable(result) ? awaitHandler(result, call, role, turn) : result;
}

function awaitHandler(result: PromiseLike<unknown>, { name }: Call, role: string, turn: Turn): Promise<unknown> {
  if (turn.sync) throw unexpectedPromise(role, name, result);
  return Promise.resolve(result).then(
    (late) => {
      if (turn.drive.signals?.isAborted) throw turn.signal.reason;
      return late;
    },
    (thrown: unknown) => {
      throw handlerFailed(role, name, thrown);
    },
  );
}

export function runHook(hook: HookTask, turn: Turn): Pending {
  const result = callHandler(hook, hook.role, turn);
  if (result === undefined) return undefined;
  return result instanceof Promise ? applyLater(result, hook, turn) : apply(result, hook, turn);
}

function applyLater(result: Promise<unknown>, hook: HookTask, turn: Turn): Pending {
  return result.then((late) => apply(late, hook, turn));
}

function apply(result: unknown, { role, name, state }: HookTask, turn: Turn): undefined {
  if (isPatchFor(turn.context, result)) turn.merge(result);
  else if (result instanceof Failure) throw handlerFailed(role, name, result);
  else if (result instanceof Wait) {
    if (role === 'entry hook' || role === "state's action") turn.startWaiting(result, state);
    else throw misplacedWait(role, name);
  }
  return undefined;
}

export function misplacedWait(role: string, name: string): Error {
  return handlerFailed(role, name, new Error("only a state's action or route, or an entry hook, may return wait()."));
}
