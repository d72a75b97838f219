import { isDeepEqual } from '../../platform/host';
import type { Answer } from '../../execution/answer';
import type { PlainObject } from '../../values/plain-object';

// With `dropSkipped`, an execution keeps what it takes to undo the input of each step. The list is oldest first, and has
// at most one answer for a step and a field. The context holds the value of a field's last answer.

/** The list after `step` has set `fields`. `context` is from before that. */
export function withAnswers(
  answers: readonly Answer[],
  step: string,
  fields: readonly string[],
  context: object,
): readonly Answer[] {
  const given = new Set(fields);
  const { rest, undone } = remove(answers, (answer) => answer.step === step && given.has(answer.field));
  const added = fields.map((field) => {
    const first = Object.hasOwn(context, field) ? { earlier: (context as PlainObject)[field] } : {};
    return undone.get(field) ?? { step, field, ...first };
  });
  return [...rest, ...added];
}

/** Takes a step's answers out. The context must go back to the `earlier` of those that are `undone`. */
export function withoutStep(answers: readonly Answer[], step: string): ReturnType<typeof remove> {
  return remove(answers, (answer) => answer.step === step);
}

export function withoutFields(answers: readonly Answer[], fields: readonly string[]): readonly Answer[] {
  const given = new Set(fields);
  return answers.filter(({ field }) => !given.has(field));
}

/** A value that a hook sets away from the step that answered the field is no longer that step's answer. */
export function answersAfterPatch(
  answers: readonly Answer[],
  context: object,
  patch: object,
  currentSteps: readonly (string | null)[],
): readonly Answer[] {
  const stepOf = new Map(answers.map(({ field, step }) => [field, step]));
  const replaced = Object.entries(patch).flatMap(([field, value]) => {
    const step = stepOf.get(field);
    if (step === undefined || currentSteps.includes(step)) return [];
    return isDeepEqual(value, (context as PlainObject)[field]) ? [] : [field];
  });
  return withoutFields(answers, replaced);
}

/** A later answer to the same field takes over the `earlier` of a removed one. Those that have none are `undone`. */
function remove(
  answers: readonly Answer[],
  isRemoved: (answer: Answer) => boolean,
): { rest: Answer[]; undone: ReadonlyMap<string, Answer> } {
  const rest: Answer[] = [];
  const undone = new Map<string, Answer>();
  for (const answer of answers) {
    if (isRemoved(answer)) undone.set(answer.field, answer);
    else {
      const removed = undone.get(answer.field);
      rest.push(removed === undefined ? answer : { ...removed, step: answer.step });
      undone.delete(answer.field);
    }
  }
  return { rest, undone };
}
