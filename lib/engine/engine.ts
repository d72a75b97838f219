import type { DependencyContainer } from 'tsyringe';
import { CHECKPOINTS, type Checkpoint, type Checkpoints } from '../checkpoint';
import {
  ASYNC,
  Core,
  eventMacrostep,
  project,
  Snapshot,
  START_OPTIONS,
  startMacrostep,
  type Projection,
  type Reports,
  type Result,
  type Runtime,
  type StartOptions,
} from '../core';
import type { Actor, SpawnArgument } from '../drivers/actor/actor';
import { spawn } from '../drivers/actor/spawn';
import type { FlowHandle, FlowOptions } from '../drivers/flow/flow-handle';
import { LinkedFlow } from '../drivers/flow/linked-flow';
import { fireDueTimers, runAndCommit } from '../drivers/in-memory';
import { INVOCATIONS } from '../drivers/invocation/feature';
import { MODELS, type TriggerOptions } from '../drivers/model/feature';
import type {
  EventArgument,
  InitOptions,
  ModelOf,
  OptionsArgument,
  PayloadArgument,
  SentPayload,
} from '../dsl/types/call-arguments';
import type { EventOf, InputOf, OutputOf } from '../dsl/types/names';
import type { OrWide, UnlessOtherForm } from '../dsl/types/overloads';
import type { Definition, Workflow } from '../dsl/workflow';
import { requireKnownOptions } from '../errors/check-arguments';
import { AsyncStream } from '../pipeline/stream-iterators';
import { requireContainer, settingsFrom, type EngineOptions } from './engine-options';
import { askAllowedEvents, askCan } from './questions';
import { SyncEngine } from './sync-engine';

/**
 * Runs workflows. It keeps no execution: each call takes a runtime and gives a result with the next one. What happens
 * to an event is a result, and only a misuse throws.
 *
 * @example
 * const engine = new Engine();
 * const { runtime } = await engine.init(Order, { tenantId: 'acme', context: cart });
 * const result = await engine.handleEvent(runtime, 'submit');
 */
export class Engine {
  /** The same calls without promises, for workflows whose handlers are all synchronous. */
  readonly sync: SyncEngine;
  /** @internal */
  readonly core: Core;
  /** @internal */
  private readonly openCheckpoints: () => Checkpoints;
  /** @internal */
  private opened: Checkpoints | undefined;

  constructor(options?: EngineOptions);
  /** @internal */
  constructor(options: EngineOptions, parent: Engine);
  constructor(options: EngineOptions = {}, parent?: Engine) {
    this.core = new Core(settingsFrom(options), parent?.core);
    this.openCheckpoints = () => {
      const { Checkpoints, Conversions } = CHECKPOINTS.get();
      return new Checkpoints(this.core, parent?.checkpoints.conversions ?? new Conversions(options.classes));
    };
    // At once where that can be, so that wrong `classes` are refused here.
    this.opened = CHECKPOINTS.parts && this.openCheckpoints();
    this.sync = new SyncEngine(this.core);
  }

  /** @internal */
  get checkpoints(): Checkpoints {
    return (this.opened ??= this.openCheckpoints());
  }

  /** An engine with the same options and the services of another container. This engine's listeners hear it too. */
  scoped(container: DependencyContainer): Engine {
    requireContainer(container);
    return new Engine({ ...this.core.settings, container }, this);
  }

  /** Resolves the services of workflows and their children now, and not at their first use, so that a missing one fails at start-up. */
  link(...definitions: readonly Definition[]): void {
    const { linker } = this.core;
    const all = new Set<unknown>(definitions);
    for (const definition of all)
      for (const child of linker.programFor(linker.compile(definition)).children) all.add(child.definition);
  }

  /** Starts an execution, and runs the entry hooks of its first states. */
  init<W extends Workflow>(
    definition: Definition<W>,
    ...options: OptionsArgument<InitOptions<NoInfer<W>>>
  ): Promise<Result<W>>;
  async init(definition: unknown, options: StartOptions = {}): Promise<unknown> {
    requireKnownOptions('init', options, START_OPTIONS);
    return runAndCommit(startMacrostep(this.core, definition, options, ASYNC));
  }

  /** Handles one event, with all that follows from it, whole or not at all. */
  handleEvent<W extends Workflow, E extends string>(
    runtime: Runtime<W>,
    event: EventArgument<W, E>,
    ...payload: PayloadArgument<W, NoInfer<E>>
  ): Promise<Result<W>>;
  handleEvent(runtime: unknown, event: unknown, payload?: unknown): Promise<unknown> {
    // By hand, since an `async` method costs more than a tenth of a plain event.
    try {
      return Promise.resolve(runAndCommit(eventMacrostep(this.core, runtime, event, payload, ASYNC)));
    } catch (misuse) {
      return Promise.reject(misuse);
    }
  }

  /**
   * Fires the timers that are due by the engine's clock, for an execution that you drive by hand. Each is an event of
   * its own. If one fails it stays due, the others still fire, and the result is its error with the latest runtime. A
   * timer that this call starts waits for the next call.
   */
  fireTimers<W extends Workflow>(runtime: Runtime<W>): Promise<Result<W>>;
  async fireTimers(runtime: unknown): Promise<unknown> {
    return fireDueTimers(this.core, runtime, ASYNC);
  }

  /**
   * Runs the invocations of an execution that you drive by hand, and those that their outcomes start, to the end. If one
   * fails and has no `onError`, or its `onDone` fails, it stays in the runtime and the result is that error.
   *
   * @example
   * const { runtime } = await engine.init(Trip, { tenantId: 'acme', context: plan });
   * const booked = await engine.runInvocations(runtime);
   */
  runInvocations<W extends Workflow>(runtime: Runtime<W>): Promise<Result<W>>;
  async runInvocations(runtime: unknown): Promise<unknown> {
    return INVOCATIONS.get().runInvocations(this.core, runtime);
  }

  /**
   * Starts an actor: new, from a checkpoint, or on a model. Rejects with `initial_entry_action_failed` if it cannot start.
   *
   * @example
   * const order = await engine.spawn(Order, { tenantId: 'acme', context: cart });
   * await order.send('submit');
   *
   * const pet = await engine.spawn(Pet, { model: cat }); // Starts in cat.state, and keeps it current.
   */
  spawn<W extends Workflow>(
    definition: Definition<W>,
    ...options: OptionsArgument<InitOptions<NoInfer<W>>, SpawnArgument<NoInfer<W>>>
  ): Promise<Actor<W>>;
  spawn(definition: unknown, options: StartOptions = {}): Promise<unknown> {
    return spawn(this, definition, options);
  }

  /**
   * Handles an event on your own object, such as an ORM entity. The state is read from the machine's `field`, and it and
   * the handlers' changes are written back only on success.
   *
   * @example
   * await engine.trigger(Order, order, 'pay', payment, {
   *   transaction: (work) => dataSource.transaction(async (manager) => { await work(manager); await manager.save(order); }),
   * });
   */
  trigger<W extends Workflow, E extends string>(
    definition: Definition<W>,
    model: ModelOf<NoInfer<W>>,
    event: EventArgument<NoInfer<W>, E>,
    ...rest: PayloadArgument<NoInfer<W>, NoInfer<E>, [options?: TriggerOptions]>
  ): Promise<Result<W>>;
  async trigger(...args: unknown[]): Promise<unknown> {
    return MODELS.get().trigger(this.core, ASYNC, args);
  }

  /** What a user interface needs of an execution, as JSON. Runs none of your code. */
  getState<W extends Workflow>(runtime: Runtime<W>): Projection<W> {
    return project(Snapshot.of(runtime)) as unknown as Projection<W>;
  }

  /**
   * Whether the event's guards would let it through on your own object, which is not changed.
   *
   * @example
   * if (await engine.can(Order, order, 'pay')) showPayButton();
   */
  can<W extends Workflow, E extends string, Sign = unknown>(
    definition: OrWide<W, Definition<W> & { readonly matches?: Sign }, unknown>,
    model: OrWide<W, ModelOf<NoInfer<W>>, unknown>,
    event: OrWide<W, EventArgument<NoInfer<W>, E>, unknown>,
    ...payload: UnlessOtherForm<Sign, [payload?: SentPayload<NoInfer<W>, NoInfer<E>>]>
  ): Promise<boolean>;
  /**
   * Whether the event's guards would let it through now. Runs no hook, route or action. A guard that throws says no. So
   * does a bad payload. If none is given, none is checked.
   */
  can<W extends Workflow, E extends string, Sign = unknown>(
    runtime: OrWide<W, Runtime<W>, Runtime> & { readonly artifact?: Sign },
    event: EventArgument<W, E>,
    ...payload: UnlessOtherForm<Sign, [payload?: SentPayload<W, NoInfer<E>>]>
  ): Promise<boolean>;
  async can(...args: unknown[]): Promise<boolean> {
    return askCan(this.core, ASYNC, args);
  }

  /** The events for which `can`, given this model and no payload, says true. */
  allowedEvents<W extends Workflow>(
    definition: OrWide<W, Definition<W>, unknown>,
    model: ModelOf<NoInfer<W>>,
  ): Promise<EventOf<W>[]>;
  /** The events for which `can`, given no payload, says true. */
  allowedEvents<W extends Workflow>(runtime: OrWide<W, Runtime<W>, Runtime>): Promise<EventOf<W>[]>;
  async allowedEvents(first: unknown, model?: unknown): Promise<string[]> {
    return askAllowedEvents(this.core, ASYNC, first, model);
  }

  /**
   * All of an execution as a JSON-safe object. Throws, naming its path, on a value that cannot be kept.
   *
   * A hole in an array comes back as `undefined`, an object with no prototype as an ordinary one, and a getter as its
   * value. Properties that are not enumerable, and extra properties on an array or another built-in, are left out.
   */
  checkpoint<W extends Workflow>(runtime: Runtime<W>): Checkpoint {
    return this.checkpoints.save(Snapshot.of(runtime));
  }

  /**
   * The runtime that a checkpoint, or its JSON text, was made from. It runs migrations and no hook, and throws on a
   * checkpoint that is not valid, is another workflow's or tenant's, or no longer fits the definition.
   */
  restore<W extends Workflow>(
    definition: Definition<W>,
    checkpoint: unknown,
    options?: { readonly tenantId?: string },
  ): Runtime<W>;
  restore(definition: unknown, checkpoint: unknown, options: StartOptions = {}): unknown {
    requireKnownOptions('restore', options, ['tenantId']);
    return this.checkpoints.restore(definition, checkpoint, options.tenantId);
  }

  /**
   * Links a flow, to be called or streamed.
   *
   * @example
   * for await (const batch of engine.flow(ImportRows).stream(rows)) await save(batch);
   */
  flow<W extends Workflow>(definition: Definition<W>, options: FlowOptions = {}): FlowHandle<InputOf<W>, OutputOf<W>> {
    const flow = new LinkedFlow(this.core, definition, options, ASYNC);
    const handle: FlowHandle = {
      call: async (packet, callOptions) => flow.call('call', packet, callOptions),
      callAll: async (packet, callOptions) => flow.call('callAll', packet, callOptions) as Promise<unknown[]>,
      stream: (input, streamOptions) => new AsyncStream(flow.reader(input, streamOptions)),
    };
    return handle;
  }

  /**
   * Listens to what the engine does, and gives a function that stops it. A listener cannot change a result.
   *
   * @example
   * engine.on('transition', ({ executionId, from, to }) => log.info(`${executionId}: ${from} → ${to}`));
   */
  on<Name extends keyof Reports>(name: Name, listener: (report: Reports[Name]) => unknown): () => void {
    return this.core.observers.on(name, listener);
  }
}
