import type { DefinitionError } from '../../errors/definition-error';

/** A tool that watches classes being defined. Only the `stemflow` command has one. */
export interface Inspector {
  /** Called while a decorator is being applied, so the stack trace shows where it is written. */
  onDecorator(record: object): void;
  /** Called just before the class decorator reads the class. */
  onClass(type: object): void;
  /** `true` keeps the error from being thrown this once, so that the rest of the file is defined too. */
  suppressError(type: object, error: DefinitionError): boolean;
}

export let inspector: Inspector | undefined;

export function setInspector(next: Inspector): void {
  inspector = next;
}
