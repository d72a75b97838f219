import type { DependencyContainer } from 'tsyringe';
import { callSafely } from '../async/call-safely';
import { isThenable } from '../async/maybe-promise';
import type { CompiledWorkflow } from '../core';
import { hasRoutes } from '../definition/written-spec';
import { isWorkflowClass, type Definition, type FlatDefinition } from '../dsl/workflow';
import { Engine } from '../engine/engine';
import { requireKnownOptions } from '../errors/check-arguments';
import { WorkflowError } from '../errors/workflow-error';
import { describeValue, quote } from '../values/describe-value';
import { suggest } from '../values/suggest';
import { agentContainer, disposeAll, requireKnownTsyringe } from './agent-container';
import { findWorkflows } from './find-workflows';

/** A workflow, linked for an agent: run it with `engine.init(definition)` or `engine.flow(definition)`. */
export interface WorkflowInstance {
  readonly definition: FlatDefinition;
  readonly engine: Engine;
}

/** The options of `new Registry`. */
export interface RegistryOptions {
  /** The engine that instances are scoped from. Default: a new one on tsyringe's root container. */
  readonly engine?: Engine;
  /** Registers an agent's own services in its child container, before a workflow is linked there. */
  readonly configure?: (container: DependencyContainer, agentId: string) => void;
}

interface Entry {
  readonly instance: WorkflowInstance;
  readonly workflow: CompiledWorkflow;
  /** Absent for a shared instance. */
  readonly container?: DependencyContainer;
}

/**
 * Workflows by handle, and their instances by agent: whatever needs services of its own, such as a bot or a session.
 *
 * @example
 * const registry = new Registry({ engine });
 * registry.discover(await import('./workflows.js'));
 * const { engine: own, definition } = registry.ensureInstance('bot-7', 'triage');
 */
export class Registry {
  private readonly engine: Engine;
  private readonly configure: RegistryOptions['configure'];
  private readonly registered = new Map<string, Definition>();
  private readonly entries = new Map<string, Entry>();
  private readonly shared = new WeakMap<Definition, Entry>();

  constructor(options: RegistryOptions = {}) {
    requireKnownOptions('Registry', options, ['engine', 'configure']);
    const { engine = new Engine(), configure } = options;
    if (!(engine instanceof Engine) || (configure !== undefined && typeof configure !== 'function')) {
      throw new WorkflowError(
        'invalid_argument',
        "A Registry's 'engine' must be an Engine, and its 'configure' must be a function.",
      );
    }
    requireKnownTsyringe();
    this.engine = engine;
    this.configure = configure;
  }

  /** Checks workflows and adds them: all, or none if one is faulty or its handle is another's. */
  register(...definitions: readonly Definition[]): this {
    const added = new Map<string, Definition>();
    for (const definition of definitions) {
      const { ir, label } = this.compile(definition);
      const holder = added.get(ir.id) ?? this.registered.get(ir.id) ?? definition;
      if (holder !== definition) {
        const other = this.compile(holder).label;
        const both = other === label ? 'one of the two workflows' : `${label} or ${other}`;
        const message = `The handle ${quote(ir.id)} is already taken. Give ${both} another id.`;
        throw new WorkflowError('duplicate_workflow', message);
      }
      added.set(ir.id, definition);
    }
    for (const [handle, definition] of added) this.registered.set(handle, definition);
    return this;
  }

  /** Registers the workflows among a module's exports whose handle starts with `prefix`, and gives their handles. */
  discover(moduleExports: object, options: { readonly prefix?: string } = {}): string[] {
    requireKnownOptions('discover', options, ['prefix']);
    if (Object(moduleExports) !== moduleExports || moduleExports instanceof Promise) {
      throw new WorkflowError(
        'invalid_argument',
        `discover takes a module's exports, got ${describeValue(moduleExports)}.`,
      );
    }
    const handleOf = (definition: Definition): string =>
      isWorkflowClass(definition) ? definition.handle() : String(definition.id);
    const found = findWorkflows(moduleExports).filter((each) => handleOf(each).startsWith(options.prefix ?? ''));
    this.register(...found);
    return found.map(handleOf);
  }

  /** All that are registered, enabled or not, in the order of registration. */
  definitions(): FlatDefinition[] {
    return [...this.registered.values()] as FlatDefinition[];
  }

  /** The workflow that is registered under a handle, if any. */
  definitionFor(handle: string): FlatDefinition | undefined {
    return this.registered.get(handle) as FlatDefinition | undefined;
  }

  /** False for an unknown handle, and for a class whose `enabled` option says so now. */
  enabled(handle: string): boolean {
    const definition = this.registered.get(handle);
    return definition !== undefined && (!isWorkflowClass(definition) || definition.enabled());
  }

  /**
   * The agent's instance of a workflow, made on first use. `spec` stands in for the registered workflow, or needs none.
   * One that differs from what the agent has is swapped in, and the old instance released, once the new one has linked.
   */
  ensureInstance(agentId: string, handle: string, spec?: Definition): WorkflowInstance {
    if (this.registered.has(handle) && !this.enabled(handle)) {
      throw new WorkflowError('workflow_disabled', `The workflow ${quote(handle)} is not enabled.`);
    }
    const key = keyOf(agentId, handle);
    const held = this.entries.get(key);
    if (held !== undefined && (spec === undefined || isSame(held.workflow, this.compile(spec)))) return held.instance;

    const definition = spec ?? this.registered.get(handle);
    if (definition === undefined) {
      const message = `No workflow is registered as ${quote(handle)}.${suggest(handle, this.registered.keys())}`;
      throw new WorkflowError('unknown_workflow', message);
    }
    const entry = this.instantiate(agentId, definition as FlatDefinition);
    this.entries.set(key, entry);
    discard(held?.container);
    return entry.instance;
  }

  /** The agent's instance, if it has one. */
  instance(agentId: string, handle: string): WorkflowInstance | undefined {
    return this.entries.get(keyOf(agentId, handle))?.instance;
  }

  /** Forgets the agent's instance at once, and resolves when its own services are disposed. With none, does nothing. */
  async releaseInstance(agentId: string, handle: string): Promise<void> {
    const key = keyOf(agentId, handle);
    const held = this.entries.get(key);
    this.entries.delete(key);
    await held?.container?.dispose();
  }

  /** Releases every instance, as at shutdown. If a `dispose` fails, it rejects once all the others have ended. */
  async releaseAll(): Promise<void> {
    const containers = [...this.entries.values()].map(({ container }) => container);
    this.entries.clear();
    await disposeAll(containers.filter((container) => container !== undefined));
  }

  private compile(definition: Definition): CompiledWorkflow {
    return this.engine.core.linker.compile(definition);
  }

  private instantiate(agentId: string, definition: FlatDefinition): Entry {
    const workflow = this.compile(definition);
    if (!hasRoutes(workflow.spec)) {
      this.engine.link(definition);
      const entry = this.shared.get(definition) ?? { instance: { definition, engine: this.engine }, workflow };
      this.shared.set(definition, entry);
      return entry;
    }

    const container = agentContainer(this.engine.core.settings.container);
    try {
      const configured: unknown = this.configure?.(container, agentId);
      if (isThenable(configured)) {
        callSafely('configure', () => configured);
        throw new WorkflowError(
          'invalid_argument',
          "A registry's configure must be synchronous, and it returned a promise.",
        );
      }
      const engine = this.engine.scoped(container);
      engine.link(definition);
      return { instance: { definition, engine }, workflow, container };
    } catch (thrown) {
      discard(container);
      throw thrown;
    }
  }
}

function keyOf(agentId: string, handle: string): string {
  if (typeof agentId === 'string' && typeof handle === 'string') return JSON.stringify([agentId, handle]);
  throw new WorkflowError(
    'invalid_argument',
    `An agent id and a handle must be strings, got ${describeValue(agentId)} and ${describeValue(handle)}.`,
  );
}

/** Two specs with the same content are the same, so loading a file again swaps nothing. */
function isSame(a: CompiledWorkflow, b: CompiledWorkflow): boolean {
  return a === b || (a.source === undefined && b.source === undefined && a.hash === b.hash);
}

function discard(container: DependencyContainer | undefined): void {
  callSafely("Disposing an agent's services", () => container?.dispose());
}
