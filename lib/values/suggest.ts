import { distance } from '../platform/levenshtein';
import { quote } from './describe-value';

/** Gives ` Did you mean 'x'?` when one of the known names is a near miss, else nothing. */
export function suggest(name: string, known: Iterable<string>): string {
  let best: string | undefined;
  let bestDistance = Math.min(name.length, Math.max(3, Math.floor(name.length / 3) + 1));
  for (const candidate of known) {
    if (Math.abs(candidate.length - name.length) >= bestDistance) continue;
    const candidateDistance = distance(name.toLowerCase(), candidate.toLowerCase());
    if (candidateDistance < bestDistance) [best, bestDistance] = [candidate, candidateDistance];
  }
  return best === undefined ? '' : ` Did you mean ${quote(best)}?`;
}
