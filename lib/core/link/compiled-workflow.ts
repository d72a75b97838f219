import { compile } from '../../compiler/compile';
import type { Ir } from '../../compiler/ir';
import { artifactHash } from '../../definition/artifact-hash';
import type { CheckOptions } from '../../definition/check/check-spec';
import type { Reference } from '../../definition/check/place';
import { soundSpec } from '../../definition/check/sound-spec';
import { notAWorkflow } from '../../definition/not-a-workflow';
import type { Spec } from '../../definition/spec';
import { classDefinitionOf, type ClassDefinition } from '../../dsl/reader/class-definition';
import { isWorkflowClass, type WorkflowClass } from '../../dsl/workflow';
import { Chart } from '../../statechart/chart';
import { deepFreeze } from '../../values/deep-freeze';
import { isPlainObject } from '../../values/plain-object';
import { SecretFields } from '../secrets/secret-paths';

/** A definition, checked and compiled. It has no services, so every engine in the process shares it. */
export class CompiledWorkflow {
  readonly ir: Ir;
  readonly chart: Chart;
  readonly secrets: SecretFields;
  /** What messages call the workflow. */
  readonly label: string;
  private knownHash: string | undefined = undefined;

  private constructor(
    readonly spec: Spec,
    readonly references: readonly Reference[],
    /** Absent for a workflow written as data. */
    readonly source: { readonly type: WorkflowClass; readonly classDefinition: ClassDefinition } | undefined,
  ) {
    // Frozen since `opts` reaches handlers of every execution.
    this.ir = deepFreeze(compile(spec));
    this.chart = new Chart(this.ir);
    this.secrets = new SecretFields(this.ir);
    this.label = source?.type.name || spec.id;
  }

  /** A spec object is read once, so a change to it after its first use has no effect. */
  static of(definition: unknown, limits?: CheckOptions): CompiledWorkflow {
    let workflow = compiled.get(definition as object);
    if (workflow !== undefined) return workflow;
    if (isWorkflowClass(definition)) {
      const classDefinition = classDefinitionOf(definition);
      workflow = new CompiledWorkflow(classDefinition.spec, classDefinition.references, {
        type: definition,
        classDefinition,
      });
    } else if (isPlainObject(definition)) {
      const { spec, references } = soundSpec(definition, limits);
      workflow = new CompiledWorkflow(spec, references, undefined);
    } else {
      throw notAWorkflow(definition);
    }
    compiled.set(definition, workflow);
    return workflow;
  }

  get hash(): string {
    return (this.knownHash ??= artifactHash(this.spec));
  }
}

const compiled = new WeakMap<object, CompiledWorkflow>();
