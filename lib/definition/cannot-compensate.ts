import { quote } from '../values/describe-value';

/** Why a stage with a compensation cannot run `where`. */
export function cannotCompensate(stage: string, where: string): string {
  return `The stage ${quote(stage)} has 'compensate', and nothing would run that in ${where}. Use a state's 'invoke', flow.call, or a durable flow.`;
}
