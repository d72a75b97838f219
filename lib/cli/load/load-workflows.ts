import { checkSpec } from '../../definition/check/check-spec';
import { readSpecFile } from '../../definition/file/load-spec';
import { DEFAULT_LIMITS } from '../../definition/limits';
import type { Spec } from '../../definition/spec';
import { classDefinitionOf } from '../../dsl/reader/class-definition';
import { declarationOf } from '../../dsl/reader/metadata';
import { isWorkflowClass, Workflow, type Definition, type WorkflowClass } from '../../dsl/workflow';
import { DefinitionError } from '../../errors/definition-error';
import { problem, type Keys, type Problem } from '../../errors/problem';
import { findWorkflows } from '../../registry/find-workflows';
import { isPlainObject } from '../../values/plain-object';
import { CommandError } from '../command-error';
import { readBytes } from '../files';
import { findingAt, type Finding, type Location } from '../finding';
import { locateInClass } from '../locate/locate-in-class';
import { locateInLiteral } from '../locate/locate-in-literal';
import { childProblems } from './class-children';
import { classInspector } from './class-inspector';
import { isCode } from './file-kind';
import { ownCopy } from './installed-copy';
import { loadModule } from './load-module';

/** A valid workflow from a user's file. */
export interface LoadedWorkflow {
  readonly definition: Definition;
  readonly spec: Spec;
  /** The name of the class, or the id of the spec. */
  readonly name: string;
  /** Whether it was read from JSON or YAML. */
  readonly isFromSpecFile?: true;
  locate(keys: Keys): Location;
}

interface LoadedFile {
  readonly workflows: readonly LoadedWorkflow[];
  readonly errors: readonly Finding[];
  /** Whether the file has no workflow, valid or faulty. */
  readonly isEmpty: boolean;
}

/** Every workflow that a module exports, or the one that a JSON or YAML file holds. */
export async function loadWorkflows(file: string): Promise<LoadedFile> {
  return isCode(file) ? fromModule(file) : fromSpecFile(file);
}

export function noWorkflowIn(file: string): string {
  return `${file} exports no workflow. Export a class with @Machine, @Stepwise or @Flow, or a spec.`;
}

function fromSpecFile(file: string): LoadedFile {
  try {
    const { spec, document } = readSpecFile(readBytes(file, DEFAULT_LIMITS.sizeLimit), { source: file });
    const locate = (keys: Keys): Location => ({ file, ...document.locate(keys) });
    return {
      workflows: [{ definition: spec, spec, name: spec.id, isFromSpecFile: true, locate }],
      errors: [],
      isEmpty: false,
    };
  } catch (thrown) {
    if (!(thrown instanceof DefinitionError)) throw thrown;
    const errors = thrown.problems.map((each) => findingAt({ file, line: 1, column: 1, ...each }, 'error', null, each));
    return { workflows: [], errors, isEmpty: false };
  }
}

async function fromModule(file: string): Promise<LoadedFile> {
  const { path, exports, errors: ofClasses } = await loadModule(file);
  refuseForeignClasses(file, exports);
  const start = { file: path, line: 1, column: 1 };
  const definitions = findWorkflows(exports);
  const workflows: LoadedWorkflow[] = [];
  const errors = [...ofClasses];

  for (const definition of definitions.filter((each) => !classInspector.faults.has(each))) {
    const isClass = isWorkflowClass(definition);
    const { spec, problems } = isClass ? checkClass(definition) : checkSpec(definition);
    const name = (isClass && definition.name) || spec.id;
    const locate = (keys: Keys): Location =>
      (isClass ? locateInClass(definition, keys) : locateInLiteral(path, definition.id, keys)) ?? start;
    if (problems.length === 0) workflows.push({ definition, spec, name, locate });
    errors.push(...problems.map((each) => findingAt(locate(each.keys), 'error', name, each)));
  }
  return { workflows, errors, isEmpty: exports !== undefined && definitions.length + errors.length === 0 };
}

/**
 * A subclass with no class decorator has not been read yet, and what `@From` and `@Child` name is otherwise
 * checked only on linking.
 */
function checkClass(type: WorkflowClass): { spec: Spec; problems: readonly Problem[] } {
  try {
    const { spec, bindings } = classDefinitionOf(type);
    const problems = [...bindings.flows].flatMap(([name, flow]) =>
      faultsOfIncluded(flow).map((message) => problem('bad_primitive', ['members', name], message)),
    );
    return { spec, problems: [...problems, ...childProblems(type)] };
  } catch (thrown) {
    if (!(thrown instanceof DefinitionError)) throw thrown;
    return { spec: { id: thrown.workflow, profile: 'fsm' }, problems: thrown.problems };
  }
}

function faultsOfIncluded(flow: object): string[] {
  if (!isPlainObject(flow)) {
    return declarationOf(flow)?.profile === 'flow' ? [] : [`${(flow as WorkflowClass).name} is not a flow.`];
  }
  const { spec, problems } = checkSpec(flow);
  if (problems.length > 0) return problems.map(({ path, message }) => `in the included spec, ${path}: ${message}`);
  return spec.profile === 'flow' ? [] : [`${spec.id} is not a flow.`];
}

function refuseForeignClasses(file: string, exports: unknown): void {
  const isForeign = (value: unknown): boolean =>
    typeof value === 'function' &&
    ['handle', 'spec', 'artifact'].every((name) => name in value) &&
    !(value === Workflow || isWorkflowClass(value));
  if (![exports, ...Object.values(Object(exports) as Record<string, unknown>)].some(isForeign)) return;
  throw new CommandError(
    `${file} uses another copy of stemflow than the one in ${ownCopy().root}. ` +
      'Give the files of each project in a command of their own, and leave stemflow out of bundles.',
  );
}
