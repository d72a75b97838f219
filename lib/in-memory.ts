// The main entry point of a browser. index.ts adds what only Node has.
// tsyringe refuses to load before this.
import './platform/reflect';

export { Child } from './dsl/decorators/child';
export { Composer, type Composed } from './dsl/decorators/composer';
export { DeadEnd } from './dsl/decorators/dead-end';
export { Done } from './dsl/decorators/done';
export { Event } from './dsl/decorators/event';
export { Flow } from './dsl/decorators/flow';
export { From } from './dsl/decorators/from';
export { Goto, GotoPoint } from './dsl/decorators/goto';
export { Machine } from './dsl/decorators/machine';
export { PlugWith } from './dsl/decorators/plug-with';
export { Stage } from './dsl/decorators/stage';
export { State } from './dsl/decorators/state';
export { Stepwise } from './dsl/decorators/stepwise';
export { Switch } from './dsl/decorators/switch';
export { Tbd } from './dsl/decorators/tbd';
export type { Migration, SavedExecution } from './execution/saved-execution';
export { NoPayload } from './handler/no-payload';
export type { Step } from './dsl/step';
export type { StoreTransaction } from './handler/store-transaction';
export type { Invocation, InvocationError } from './execution/invocation';
export type { Timer } from './execution/timer';
export type { Mismatch, Mistake } from './dsl/types/mistake';
export type { ContextOf, EventOf, InputOf, OutputOf, PayloadOf, StateOf } from './dsl/types/names';
export type { StepInput } from './dsl/types/patch';
export { Wizard } from './dsl/wizard';
export { Workflow, type Artifact, type FlatDefinition as Definition, type WorkflowClass } from './dsl/workflow';

export { DefinitionError } from './errors/definition-error';
export type { Duration } from './values/duration';
export { loadSpec } from './definition/file/load-spec';
export { hasRoutes, type WrittenSpec } from './definition/written-spec';
export type { Problem, ProblemCode } from './errors/problem';
export type { Primitive, Route } from './definition/route';
export { fail, replace, wait, type Failure, type Replacement, type Wait } from './handler/outcomes';
export type { EventSpec, InvokeSpec, Profile, Spec, StateSpec, TransitionSpec } from './definition/spec';
export { validate, type Validation } from './definition/validate';
export { WorkflowError, type ErrorCode, type FieldErrors } from './errors/workflow-error';

export type { Component } from './compiler/component';
export { compileSpec, componentsFor, componentsForEngine, engineRouting } from './compiler/inspect-spec';
export type { Ir } from './compiler/ir';

export type { Clock } from './async/clock';
export type { StreamOptions } from './pipeline/stream-reader';

export type { Actor, SpawnOptions } from './drivers/actor/actor';
export type { EventArgument, InitOptions, PayloadArgument } from './dsl/types/call-arguments';
export type { Checkpoint } from './checkpoint/checkpoint';
export type { ClassCodec } from './checkpoint/conversions';
export { renameComponent, renameState } from './checkpoint/rename-state';
export { Engine } from './engine/engine';
export type { EngineOptions } from './engine/engine-options';
export type { Transaction } from './core/transaction';
export type { FlowHandle, SyncFlowHandle } from './drivers/flow/flow-handle';
export { ManualClock } from './async/manual-clock';
export { IsStateOf } from './drivers/model/is-state-of';
export { stateType, type StateType } from './drivers/model/state-type';
export type { TriggerOptions } from './drivers/model/trigger';
export type { Reports } from './core/observers';
export { Registry, type RegistryOptions, type WorkflowInstance } from './registry/registry';
export type { Projection } from './core/snapshot/projection';
export type { BreakpointHit, ErrorEntry, HistoryEntry, TraceEntry } from './execution/entries';
export type { Result, Runtime } from './core/snapshot/runtime';
export type { SyncEngine } from './engine/sync-engine';
