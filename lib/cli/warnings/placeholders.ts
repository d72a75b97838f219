import { quote } from '../../values/describe-value';
import { everyStep, type RouteStep } from './route-primitives';
import { warning, type Warning } from './warning';

export function placeholders(route: readonly RouteStep[]): Warning[] {
  return everyStep(route)
    .filter(({ primitive }) => primitive[0] === 'tbd')
    .map(({ primitive, keys }) => warning('tbd', keys, `${quote(primitive[1])} is still to be written.`));
}
