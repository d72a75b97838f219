import { CRON } from '../cron-feature';
import { describeValue } from '../../values/describe-value';
import { isTimeZone } from '../../values/time-zone';
import type { MoveSpec, TimerSpec } from '../spec';
import { duration, expecting, options, reference, type Rule, type RuleTable } from './rules';

const cronText = expecting<string>("a cron text such as '0 2 * * *'", (value) => typeof value === 'string');
const cron: Rule<string> = (value, place) => {
  const text = cronText(value, place);
  const fault = text === undefined ? undefined : CRON.get().cronFault(text);
  if (fault === undefined) return text;
  place.report('bad_option', `${describeValue(text)} is not a valid cron schedule: ${fault}.`);
  return undefined;
};

const timeZone = expecting<string>("the name of a time zone, such as 'Europe/Berlin'", isTimeZone);

/** A timer, with the options of its transition. */
export function timerRule(transition: RuleTable<MoveSpec>): Rule<TimerSpec> {
  const shape = options<TimerSpec>({ delay: duration, at: reference('handler'), cron, timeZone, ...transition });
  return (value, place) => {
    const timer = shape(value, place);
    if (timer === undefined) return undefined;
    const isGiven = (option: keyof TimerSpec): boolean =>
      timer[option] !== undefined || !place.at(option).hasNoProblems();
    const [first, second] = (['delay', 'at', 'cron'] as const).filter(isGiven);
    if (first === undefined) place.at('delay').report('missing_option', "a timer needs 'delay', 'at' or 'cron'.");
    else if (second !== undefined)
      place
        .at(second)
        .report('bad_option', `a timer takes '${first}' or '${second}', not both. For both, give a list of timers.`);
    else if (timer.timeZone !== undefined && first !== 'cron')
      place.at('timeZone').report('bad_option', "'timeZone' works only with 'cron'. Add 'cron', or remove 'timeZone'.");
    return timer;
  };
}
