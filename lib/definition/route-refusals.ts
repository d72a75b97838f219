import { quote } from '../values/describe-value';

/** Why a stage with a compensation cannot run `where`. */
export function cannotCompensate(stage: string, where: string): string {
  return `The stage ${quote(stage)} has 'compensate', which does not work in ${where}. Use a state's 'invoke', flow.call, or a durable flow.`;
}

/** Why a child cannot run `where`. */
export function cannotRunChild(child: string, where: string): string {
  return `The child ${quote(child)} cannot run in ${where}. Use a state's 'invoke', or a durable flow.`;
}
