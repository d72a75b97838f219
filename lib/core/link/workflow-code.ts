import type { DependencyContainer } from 'tsyringe';
import type { Component } from '../../compiler/component';
import type { Reference, ReferenceKind } from '../../definition/check/place';
import type { PayloadClass } from '../../dsl/reader/bindings';
import { DefinitionError } from '../../errors/definition-error';
import { problem, type Keys, type Problem, type ProblemCode } from '../../errors/problem';
import type { Handler } from '../../handler/handler';
import { NoPayload } from '../../handler/no-payload';
import type { RouteCode } from '../../pipeline/link-route';
import { describeValue } from '../../values/describe-value';
import { messageOf } from '../../values/thrown';
import { PAYLOAD_CLASSES } from '../payload/feature';
import { PayloadSchema } from '../payload/payload-schema';
import { isSchema } from '../payload/standard-schema';
import { checkSecrets } from '../secrets/check-secrets';
import { cancelWithFault, childDefinitionOf } from './child-workflow';
import type { CompiledWorkflow } from './compiled-workflow';
import { handlerFrom, methodOf } from './resolve-service';
import { memberSupplier, tokenSupplier, type Supplier } from './supplier';
import { warnOfUnroutedDones } from './unrouted-dones';

/** A fault in what a name leads to that has a problem code of its own. */
export class LinkFault extends Error {
  constructor(
    readonly code: ProblemCode,
    message: string,
  ) {
    super(message);
  }
}

const KEEP_PACKET: Handler = { call: () => undefined };

/** Every name of one workflow, resolved once. Making it throws one `DefinitionError` for all that cannot be. */
export class WorkflowCode implements RouteCode {
  private readonly resolved = new Map<string, unknown>();
  /** Apart from the rest, so that an event need not make a key. */
  private readonly payloads = new Map<string, PayloadClass | PayloadSchema>();
  private readonly supplier: Supplier;

  constructor(
    readonly workflow: CompiledWorkflow,
    container: DependencyContainer,
    private readonly include: (definition: unknown) => WorkflowCode,
    private readonly compile: (definition: unknown) => CompiledWorkflow,
  ) {
    const problems: Problem[] = [];
    const causes: unknown[] = [];
    const guard = (keys: Keys, resolve: () => unknown): unknown => {
      try {
        return resolve();
      } catch (thrown) {
        causes.push(thrown);
        const code =
          thrown instanceof DefinitionError
            ? thrown.problems[0]?.code
            : thrown instanceof LinkFault
              ? thrown.code
              : undefined;
        problems.push(problem(code ?? 'missing_service', keys, messageOf(thrown)));
        return undefined;
      }
    };

    const { source } = workflow;
    const supplier = source
      ? memberSupplier(container, source.type, source.classDefinition, guard)
      : tokenSupplier(container);
    for (const reference of workflow.references) {
      const key = keyOf(reference.kind, reference.name);
      if (supplier === undefined || this.resolved.has(key)) continue;
      this.resolved.set(
        key,
        guard(supplier.placeOf(reference), () => this.shape(reference, supplier)),
      );
    }
    problems.push(...checkSecrets(workflow.ir, (name) => this.payload(name)), ...this.checkCancelEvents());
    if (supplier === undefined || problems.length > 0) throw new DefinitionError(workflow.label, problems, causes[0]);
    this.supplier = supplier;
    if (source === undefined) warnOfUnroutedDones(workflow, container);
  }

  handler(name: string): Handler {
    return this.resolved.get(keyOf('handler', name)) as Handler;
  }

  plug(name: string): ReturnType<RouteCode['plug']> {
    return this.resolved.get(keyOf('plug', name)) as ReturnType<RouteCode['plug']>;
  }

  flow(name: string): ReturnType<RouteCode['flow']> {
    const code = this.resolved.get(keyOf('flow', name)) as WorkflowCode;
    return { route: code.workflow.ir.route, code };
  }

  child({ name }: Component): unknown {
    return this.resolved.get(keyOf('child', name));
  }

  memo(composer: Component): unknown {
    return this.supplier.memo(composer);
  }

  payload(name: string): PayloadClass | PayloadSchema {
    return this.payloads.get(name) as PayloadClass | PayloadSchema;
  }

  migration(name: string): Handler {
    return this.resolved.get(keyOf('migration', name)) as Handler;
  }

  private checkCancelEvents(): Iterable<Problem> {
    const { references, source } = this.workflow;
    // By path, since a class may list one member in several routes.
    const problems = new Map<string, Problem>();
    for (const { name, keys, cancelWith } of references) {
      const child = cancelWith === undefined ? undefined : this.resolved.get(keyOf('child', name));
      const fault = child === undefined ? undefined : cancelWithFault(this.compile(child), cancelWith);
      if (fault === undefined) continue;
      const found = problem('unknown_event', [...(source ? ['members', name] : [...keys, 2]), 'cancelWith'], fault);
      problems.set(found.path, found);
    }
    return problems.values();
  }

  private shape(reference: Reference, supplier: Supplier): unknown {
    const value = supplier.supply(reference);
    switch (reference.kind) {
      case 'flow':
        return this.include(value);
      case 'child': {
        // The child is not linked here, since it may be this workflow.
        const definition = childDefinitionOf(value);
        this.compile(definition);
        return definition;
      }
      case 'payload':
        this.payloads.set(reference.name, payloadTypeFrom(value));
        return value;
      case 'plug': {
        const [plug, unplug] = [methodOf(value, 'plug'), methodOf(value, 'unplug')];
        if (plug ?? unplug) return { plug: plug ?? KEEP_PACKET, unplug: unplug ?? KEEP_PACKET };
        throw new Error(`expected an object or class with plug() and unplug(), got ${describeValue(value)}.`);
      }
      default:
        return handlerFrom(value, supplier.receiver);
    }
  }
}

function payloadTypeFrom(value: unknown): PayloadClass | PayloadSchema {
  if (isSchema(value)) return new PayloadSchema(value);
  if (typeof value !== 'function')
    throw new Error(`expected a payload class or a schema, got ${describeValue(value)}.`);
  if (value !== NoPayload) PAYLOAD_CLASSES.get().requirePayloadLibraries();
  return value as PayloadClass;
}

function keyOf(kind: ReferenceKind, name: string): string {
  return `${kind} ${name}`;
}
