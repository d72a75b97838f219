import type { Inspector } from '../../dsl/reader/inspector';
import type { WorkflowClass } from '../../dsl/workflow';
import type { DefinitionError } from '../../errors/definition-error';
import type { Location } from '../finding';
import { currentFrames } from '../locate/stack-frames';

/** Notes where each decorator stands, and holds back the errors of faulty classes so that loading goes on. */
class ClassInspector implements Inspector {
  /** Exported or not, in the order of their definition. */
  readonly classes: WorkflowClass[] = [];
  readonly faults = new Map<object, DefinitionError>();
  readonly stacks = new WeakMap<object, readonly Location[]>();

  onDecorator(record: object): void {
    this.stacks.set(record, currentFrames());
  }

  onClass(type: object): void {
    this.classes.push(type as WorkflowClass);
  }

  suppressError(type: object, error: DefinitionError): boolean {
    if (type !== this.classes.at(-1) || this.faults.has(type)) return false;
    this.faults.set(type, error);
    return true;
  }
}

/** One for the process, as the module cache is. */
export const classInspector = new ClassInspector();
