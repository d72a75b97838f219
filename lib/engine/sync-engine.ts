import {
  eventMacrostep,
  START_OPTIONS,
  startMacrostep,
  SYNC,
  type Core,
  type Result,
  type Runtime,
  type StartOptions,
} from '../core';
import type { FlowOptions, SyncFlowHandle } from '../drivers/flow/flow-handle';
import { LinkedFlow } from '../drivers/flow/linked-flow';
import { fireDueTimers, runAndCommit } from '../drivers/in-memory';
import { MODELS, type SyncTransaction, type TriggerOptions } from '../drivers/model/feature';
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
import { SyncStream } from '../pipeline/stream-iterators';
import { askAllowedEvents, askCan } from './questions';

/** `engine.sync`: the engine's calls without promises. A handler that returns one fails with `async_handler`. */
export class SyncEngine {
  /** @internal */
  private readonly core: Core;

  /** @internal */
  constructor(core: Core) {
    this.core = core;
  }

  /** See {@link Engine.init}. */
  init<W extends Workflow>(definition: Definition<W>, ...options: OptionsArgument<InitOptions<NoInfer<W>>>): Result<W>;
  init(definition: unknown, options: StartOptions = {}): unknown {
    requireKnownOptions('init', options, START_OPTIONS);
    return runAndCommit(startMacrostep(this.core, definition, options, SYNC));
  }

  /** See {@link Engine.handleEvent}. */
  handleEvent<W extends Workflow, E extends string>(
    runtime: Runtime<W>,
    event: EventArgument<W, E>,
    ...payload: PayloadArgument<W, NoInfer<E>>
  ): Result<W>;
  handleEvent(runtime: unknown, event: unknown, payload?: unknown): unknown {
    return runAndCommit(eventMacrostep(this.core, runtime, event, payload, SYNC));
  }

  /** See {@link Engine.fireTimers}. */
  fireTimers<W extends Workflow>(runtime: Runtime<W>): Result<W>;
  fireTimers(runtime: unknown): unknown {
    return fireDueTimers(this.core, runtime, SYNC);
  }

  /** See {@link Engine.trigger}. */
  trigger<W extends Workflow, E extends string>(
    definition: Definition<W>,
    model: ModelOf<NoInfer<W>>,
    event: EventArgument<NoInfer<W>, E>,
    ...rest: PayloadArgument<NoInfer<W>, NoInfer<E>, [options?: TriggerOptions<SyncTransaction>]>
  ): Result<W>;
  trigger(...args: unknown[]): unknown {
    return MODELS.get().trigger(this.core, SYNC, args);
  }

  /** See {@link Engine.flow}. */
  flow<W extends Workflow>(
    definition: Definition<W>,
    options: FlowOptions = {},
  ): SyncFlowHandle<InputOf<W>, OutputOf<W>> {
    const flow = new LinkedFlow(this.core, definition, options, SYNC);
    const handle: SyncFlowHandle = {
      call: (packet) => flow.call('call', packet),
      callAll: (packet) => flow.call('callAll', packet) as unknown[],
      stream: (input, streamOptions) => new SyncStream(flow.reader(input, streamOptions)),
    };
    return handle;
  }

  /** See {@link Engine.can}. */
  can<W extends Workflow, E extends string, Sign = unknown>(
    definition: OrWide<W, Definition<W> & { readonly matches?: Sign }, unknown>,
    model: OrWide<W, ModelOf<NoInfer<W>>, unknown>,
    event: OrWide<W, EventArgument<NoInfer<W>, E>, unknown>,
    ...payload: UnlessOtherForm<Sign, [payload?: SentPayload<NoInfer<W>, NoInfer<E>>]>
  ): boolean;
  /** See {@link Engine.can}. */
  can<W extends Workflow, E extends string, Sign = unknown>(
    runtime: OrWide<W, Runtime<W>, Runtime> & { readonly artifact?: Sign },
    event: EventArgument<W, E>,
    ...payload: UnlessOtherForm<Sign, [payload?: SentPayload<W, NoInfer<E>>]>
  ): boolean;
  can(...args: unknown[]): unknown {
    return askCan(this.core, SYNC, args);
  }

  /** See {@link Engine.allowedEvents}. */
  allowedEvents<W extends Workflow>(
    definition: OrWide<W, Definition<W>, unknown>,
    model: ModelOf<NoInfer<W>>,
  ): EventOf<W>[];
  /** See {@link Engine.allowedEvents}. */
  allowedEvents<W extends Workflow>(runtime: OrWide<W, Runtime<W>, Runtime>): EventOf<W>[];
  allowedEvents(first: unknown, model?: unknown): unknown {
    return askAllowedEvents(this.core, SYNC, first, model);
  }
}
