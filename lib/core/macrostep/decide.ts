import type { MaybePromise } from '../../async/maybe-promise';
import { handlerFailed } from '../../handler/handler';
import { Failure, Wait } from '../../handler/outcomes';
import type { Decision, Question } from '../../statechart/decision';
import { callHandler, misplacedWait } from './run-hook';
import type { Turn } from './turn';

/** Asks guards until the decision is a verdict. */
export function decide(start: Decision, turn: Turn): MaybePromise<Decision> {
  let decision = start;
  for (let { question } = decision; question !== undefined; { question } = decision) {
    const answer = callHandler(question, 'guard', turn);
    if (answer instanceof Promise) return decideLater(answer, decision, question, turn);
    decision = decision.after(passes(question, answer));
  }
  return decision;
}

function decideLater(answer: Promise<unknown>, decision: Decision, question: Question, turn: Turn): Promise<Decision> {
  return answer.then((late) => decide(decision.after(passes(question, late)), turn));
}

function passes({ name, expects }: Question, answer: unknown): boolean {
  if (typeof answer === 'object') {
    if (answer instanceof Failure) throw handlerFailed('guard', name, answer);
    if (answer instanceof Wait) throw misplacedWait('guard', name);
  }
  return Boolean(answer) === expects;
}
