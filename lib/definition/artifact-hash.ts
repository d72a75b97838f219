import { newSha256 } from '../platform/host';
import type { Spec } from './spec';

/** The SHA-256 of a checked spec. Checking puts options in one order, so the order of writing them does not count. */
export function artifactHash(spec: Spec): string {
  return newSha256().update(JSON.stringify(spec)).digest('hex');
}
