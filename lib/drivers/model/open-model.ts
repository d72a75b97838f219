import {
  firstSnapshot,
  newExecution,
  type CompiledWorkflow,
  type Core,
  type Snapshot,
  type StartOptions,
} from '../../core';
import { WorkflowError } from '../../errors/workflow-error';
import { describeValue } from '../../values/describe-value';
import type { PlainObject } from '../../values/plain-object';
import { ModelDraft, type Field } from './model-draft';
import { configurationFrom } from './model-state';

/** `call` is what messages name. */
export function requireMachineAndModel(call: string, { ir, label }: CompiledWorkflow, model: unknown): void {
  if (ir.profile !== 'fsm')
    throw new WorkflowError(
      'invalid_argument',
      `${call} takes a machine, and ${label} is not one. Only a machine runs on a model.`,
    );
  if (typeof model !== 'object' || model === null || model instanceof Promise || Array.isArray(model)) {
    throw new WorkflowError('invalid_argument', `${call} takes an object as its model, got ${describeValue(model)}.`);
  }
}

/** Reads a model as a new execution, which is in the model's state. */
export function openModel(
  core: Core,
  definition: unknown,
  model: unknown,
  options: StartOptions,
): { readonly draft: ModelDraft; readonly snapshot: Snapshot } {
  const workflow = core.linker.compile(definition);
  const draft = new ModelDraft(model as PlainObject, fieldOf(core, workflow), core.settings.freeze);
  const { id } = model as { id?: unknown };
  const executionId =
    options.executionId ?? (['string', 'number', 'bigint'].includes(typeof id) && id !== '' ? String(id) : undefined);
  const execution = newExecution(
    core,
    definition,
    { executionId, meta: options.meta },
    core.optionalTenant(options.tenantId),
  );
  const configuration = configurationFrom(workflow.chart, draft.state, draft.label);
  return { draft, snapshot: firstSnapshot(core, execution, configuration, draft.context) };
}

/** For a question, which changes nothing. */
export function snapshotOfModel(core: Core, call: string, definition: unknown, model: unknown): Snapshot {
  requireMachineAndModel(call, core.linker.compile(definition), model);
  return openModel(core, definition, model, {}).snapshot;
}

function fieldOf(core: Core, workflow: CompiledWorkflow): Field {
  if (workflow.source !== undefined) return workflow.source.classDefinition.field;
  const { field = 'state' } = workflow.spec;
  if (typeof field === 'string') return field;
  const { code } = core.linker.programFor(workflow);
  return {
    get: (model) => code.handler(field.get).call(model) as string,
    set: (model, state) => code.handler(field.set).call(model, state),
  };
}
