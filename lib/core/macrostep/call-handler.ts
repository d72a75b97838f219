import { andThen, isThenable, type MaybePromise, type Pending } from '../../async/maybe-promise';
import { handlerFailed, MISPLACED_REPLACE, unexpectedPromise, type Handler } from '../../handler/handler';
import { Failure, Replacement, Wait } from '../../handler/outcomes';
import type { Decision } from '../../statechart/chart';
import type { Question } from '../../statechart/select-transitions';
import type { HookTask } from '../../statechart/tasks';
import { isPatchFor } from '../../values/merge-context';
import type { Draft } from './draft';

/** A guard or a hook, and the transition that it is called for. */
type Call = Pick<HookTask, 'name' | 'slot' | 'from' | 'to'>;

/** Calls a guard or hook. Gives its result, or a native promise of it; either way a throw has become the right error. */
function callHandler(call: Call, role: string, draft: Draft): unknown {
  if (draft.mode.signals?.isAborted) throw draft.signal.reason;
  let result: unknown;
  try {
    const handler = draft.program.handlers[call.slot] as Handler;
    result = handler.call(draft.context, draft.stepOf(call.slot, call.from, call.to));
  } catch (thrown) {
    throw handlerFailed(role, call.name, thrown);
  }
  return isThenable(result) ? awaitHandler(result, call, role, draft) : result;
}

function awaitHandler(result: PromiseLike<unknown>, { name }: Call, role: string, draft: Draft): Promise<unknown> {
  if (draft.sync) throw unexpectedPromise(role, name, result);
  return Promise.resolve(result).then(
    (late) => {
      if (draft.mode.signals?.isAborted) throw draft.signal.reason;
      return late;
    },
    (thrown: unknown) => {
      throw handlerFailed(role, name, thrown);
    },
  );
}

/** Asks guards until the decision has no further question. */
export function askGuards(start: Decision, draft: Draft): MaybePromise<Decision> {
  let decision = start;
  for (let { question } = decision; question !== undefined; { question } = decision) {
    const answer = callHandler(question, 'guard', draft);
    if (answer instanceof Promise) return askGuardsLater(answer, decision, question, draft);
    decision = decision.after(passes(question, answer, draft));
  }
  return decision;
}

function askGuardsLater(
  answer: Promise<unknown>,
  decision: Decision,
  question: Question,
  draft: Draft,
): Promise<Decision> {
  return answer.then((late) => askGuards(decision.after(passes(question, late, draft)), draft));
}

/** Asks one guard that is no part of a decision. */
export function askGuard(question: Question, draft: Draft): MaybePromise<boolean> {
  return andThen(callHandler(question, 'guard', draft), (answer) => passes(question, answer, draft));
}

function passes({ name, expects, skips }: Question, answer: unknown, draft: Draft): boolean {
  if (typeof answer === 'object') requireValue(answer, 'guard', name);
  // At once, since the `skipIf` of the next step must not go by these answers.
  if (skips !== undefined && answer) draft.dropAnswersOf(skips);
  return Boolean(answer) === expects;
}

/** Calls a hook, and merges what it returns into the draft. */
export function runHook(hook: HookTask, draft: Draft): Pending {
  const result = callHandler(hook, hook.role, draft);
  if (result === undefined) return undefined;
  return result instanceof Promise ? applyLater(result, hook, draft) : apply(result, hook, draft);
}

function applyLater(result: Promise<unknown>, hook: HookTask, draft: Draft): Pending {
  return result.then((late) => apply(late, hook, draft));
}

function apply(result: unknown, { role, name, state }: HookTask, draft: Draft): undefined {
  if (isPatchFor(draft.context, result)) draft.merge(result);
  else if (result instanceof Replacement) draft.replace(result as Replacement);
  else if (result instanceof Failure) throw handlerFailed(role, name, result);
  else if (result instanceof Wait) {
    if (role === 'entry hook' || role === "state's action") draft.startWaiting(result, state);
    else throw misplacedWait(role, name);
  }
  return undefined;
}

/** Calls the `input` of an invocation or the `at` of a timer, and gives what it returns. */
export function callForValue(call: Call, role: 'input' | "timer's method", draft: Draft): unknown {
  const raised = draft.queue?.events.length ?? 0;
  return andThen(callHandler(call, role, draft), (value) => {
    requireValue(value, role, call.name);
    if ((draft.queue?.events.length ?? 0) === raised) return value;
    throw handlerFailed(role, call.name, new Error('it runs after all transitions, so it cannot use step.raise.'));
  });
}

/** For a handler that is asked for a value, and changes nothing. */
function requireValue(result: unknown, role: string, name: string): void {
  if (result instanceof Failure) throw handlerFailed(role, name, result);
  if (result instanceof Wait) throw misplacedWait(role, name);
  if (result instanceof Replacement) throw handlerFailed(role, name, new Error(MISPLACED_REPLACE));
}

function misplacedWait(role: string, name: string): Error {
  return handlerFailed(role, name, new Error("only a state's action or route, or an entry hook, may return wait()."));
}
