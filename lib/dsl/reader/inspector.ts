import type { DefinitionError } from '../../errors/definition-error';

/** A tool that watches classes being defined. Only the `stemflow` command has one. */
export interface Inspector {
  /** Called while a decorator is being applied, so the stack says where it stands. */
  noted(record: object): void;
  /** Called just before the class decorator reads the class. */
  declared(type: object): void;
  /** `true` keeps the error from being thrown this once, so that the rest of the file is defined too. */
  excuses(type: object, error: DefinitionError): boolean;
}

export let inspector: Inspector | undefined;

export function setInspector(next: Inspector): void {
  inspector = next;
}
