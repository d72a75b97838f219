import { andThen, inOrder, type Pending } from '../../async/maybe-promise';
import type { GuardIr, TransitionIr } from '../../compiler/ir';
import { questionOf } from '../../statechart/select-transitions';
import type { TakenTransition } from '../../statechart/tasks';
import { askGuard } from './call-handler';
import type { Draft } from './draft';

/**
 * For `dropSkipped`: drops the answers of the steps that a move leaves out. `next` skips all that it passes over, and the
 * branches that it does not take. Any other move, such as a jump to the review, skips only where a `skipIf` says so.
 */
export function dropSkippedSteps({ from, to }: TakenTransition, draft: Draft): Pending {
  if (from === null || to === null || from === to) return undefined;
  const { ir, chart } = draft.execution.workflow;
  const steps = ir.dropSkipped?.steps ?? [];
  const onward = chart.events.get('next')?.transitions ?? [];
  const path = [...draft.before.details.path, from];
  // A state that lies outside the order of the steps has the place of the step that led to it.
  const recent = path.slice(
    Math.max(
      0,
      path.findLastIndex((state) => steps.includes(state)),
    ),
  );
  const origin = steps.indexOf(recent[0] as string);
  const passedOver = origin < 0 ? [] : steps.slice(origin + 1, Math.max(0, steps.indexOf(to)));

  if (draft.reaction?.trigger.name === 'next') {
    const branchesOf = (starts: readonly string[]): string[] => withBranches(starts, onward, steps);
    // As in "add another item", whose answers are not given up by going on.
    const leadsBack = (branch: string): boolean => targetsOf(branchesOf([branch]), onward).includes(from);
    const kept = [...recent, ...branchesOf([to])];
    for (const state of branchesOf([from, ...passedOver]))
      if (passedOver.includes(state) || !(kept.includes(state) || leadsBack(state))) draft.dropAnswersOf(state);
    return undefined;
  }
  const skipIfOf = (step: string): readonly GuardIr[] =>
    onward.find(({ guards }) => guards[0]?.skips === step)?.guards ?? [];
  // Asking is enough: a `skipIf` that says true drops the answers of its step.
  const ask = (guard: GuardIr): Pending =>
    draft.details.answers.some(({ step }) => step === guard.skips)
      ? andThen(askGuard(questionOf(chart, guard, from, guard.skips ?? null), draft), () => undefined)
      : undefined;
  return inOrder(passedOver.flatMap(skipIfOf), ask, draft);
}

/** `starts`, and the states outside the order of the steps to which `next` can lead from them. */
function withBranches(starts: readonly string[], onward: readonly TransitionIr[], steps: readonly string[]): string[] {
  const found = new Set(starts);
  for (const state of found)
    for (const target of targetsOf([state], onward)) if (!steps.includes(target)) found.add(target);
  return [...found];
}

function targetsOf(states: readonly string[], transitions: readonly TransitionIr[]): string[] {
  return transitions.filter(({ from }) => from.some((state) => states.includes(state))).flatMap(({ to }) => to);
}
