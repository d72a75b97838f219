import { emitWarning } from '../platform/host';

/** Tells of a failure that no caller and no listener will see. Users filter these warnings by their name. */
export function warn(message: string): void {
  emitWarning(message, 'StemflowWarning');
}
