import type { Result, Runtime } from '../../core';
import type { Definition } from '../../dsl/workflow';
import type { Engine } from '../../engine/engine';
import type { WorkflowError } from '../../errors/workflow-error';
import type { InvocationError } from '../../execution/invocation';
import type { Timer } from '../../execution/timer';
import { quote } from '../../values/describe-value';
import type { CommandError } from '../command-error';
import { writeText } from '../files';
import { readCheckpointFile } from '../input/checkpoint-file';
import { inputFailure, readJsonLines } from '../input/json-lines';
import { printJson } from '../output';
import { unlessInterrupted } from '../unless-interrupted';
import { AwaitedInvocations } from './awaited-invocations';
import { eventFromArgument, eventFromLine, type EventInput } from './event-input';
import { DEFAULT_TENANT, failurePolicy, objectOption, type RunOptions } from './run-options';

interface Line {
  readonly event: string | null;
  readonly result: Result;
  readonly failure?: InvocationError;
}

/** Starts or restores one execution, sends it events, and prints a line for the start, each event and each outcome. */
export async function runMachine(
  engine: Engine,
  definition: Definition,
  args: readonly string[],
  options: RunOptions,
): Promise<void> {
  const onFailure = failurePolicy(options);
  const given = args.map(eventFromArgument);
  const input = options.input ?? (given.length > 0 || process.stdin.isTTY ? undefined : '-');
  const lines = input === undefined ? [] : readJsonLines(input, eventFromLine, onFailure);

  const first = await start(engine, definition, options);
  if (first.status === 'error') {
    await printJson(lineFor(engine, { event: null, result: first }, options));
    throw inputFailure(describeError(first.error), first.error);
  }
  let { runtime } = first;
  let isOver = false;
  const invocations = new AwaitedInvocations(engine.core);
  /** They are held back until no invocation is running, since the first may end the command. */
  const failures: CommandError[] = [];
  let timersFiredAt = -Infinity;

  /** Gives whether to go on: whether anyone still reads the output, or waits for the checkpoint. */
  const take = async (line: Line, where?: string): Promise<boolean> => {
    const { result } = line;
    const known = new Set(runtime.errors);
    runtime = result.runtime;
    const isRead = await printJson(lineFor(engine, line, options));
    if (result.status === 'error') {
      failures.push(inputFailure(`${where ? `${where}: ` : ''}${describeError(result.error)}`, result.error));
    } else {
      // Only a deferred event can have failed within a line that succeeded.
      for (const entry of runtime.errors.filter((each) => !known.has(each)))
        failures.push(inputFailure(`the deferred event ${quote(entry.event)}: ${describeError(entry)}`));
    }
    return isRead || options.save !== undefined;
  };
  const fireDueTimers = async (): Promise<boolean> => {
    timersFiredAt = engine.core.settings.clock.now();
    const result = await engine.fireTimers(runtime);
    return result.runtime === runtime || take({ event: result.runtime.trace.at(-1)?.event ?? null, result });
  };
  /** Runs invocations to their end after the line that `taken` is about, and fires the timers that fall due meanwhile. */
  const settle = async (taken: Promise<boolean>): Promise<boolean> => {
    let goesOn = await taken;
    while (goesOn && !isOver && invocations.follow(runtime)) {
      // A timer that has failed stays due, and waiting for it would never pause.
      const hasFailed = ({ deadline }: Timer): boolean => failures.length > 0 && deadline <= timersFiredAt;
      const end = await invocations.nextEnd(runtime, runtime.timers.find((timer) => !hasFailed(timer))?.deadline);
      goesOn = await (end === undefined ? fireDueTimers() : take(end));
    }
    if (!goesOn) invocations.cancelAll();
    await invocations.whenCompensated();
    for (const failure of failures.splice(0)) onFailure(failure);
    return goesOn;
  };
  const send = async ({ event, payload, where }: EventInput): Promise<boolean> =>
    (await settle(fireDueTimers())) &&
    settle(take({ event, result: await engine.handleEvent(runtime, event, payload) }, where));

  const sendAll = async (): Promise<void> => {
    if (!(await take({ event: null, result: first })) || !(await settle(fireDueTimers()))) return;
    for (const source of [given, lines]) for await (const each of source) if (isOver || !(await send(each))) return;
  };

  if (options.save === undefined) return sendAll();
  try {
    await unlessInterrupted(sendAll());
  } finally {
    // The events before a failure have had their effects, so they must not be lost.
    isOver = true;
    save(engine, runtime, options.save);
  }
}

async function start(engine: Engine, definition: Definition, options: RunOptions): Promise<Result> {
  const tenantId = options.tenant ?? engine.core.settings.tenantId;
  if (options.checkpoint !== undefined) {
    const checkpoint = readCheckpointFile(options.checkpoint, engine.core.settings.sizeLimit);
    const runtime = engine.restore(definition, checkpoint, { tenantId: tenantId ?? checkpoint.tenantId });
    return { status: 'ok', runtime };
  }
  return engine.init(definition, {
    tenantId: tenantId ?? DEFAULT_TENANT,
    executionId: options.executionId,
    context: objectOption('--context', options.context),
    meta: objectOption('--meta', options.meta),
  });
}

function lineFor(engine: Engine, { event, result, failure }: Line, { showContext }: RunOptions): object {
  const error = result.status === 'error' ? result.error : undefined;
  return {
    event,
    status: result.status,
    error: error && { code: error.code, message: error.message, guard: error.guard, fields: error.fields },
    failure: failure && { code: failure.code, message: failure.message, component: failure.component },
    wait: result.status === 'wait' ? result.wait : undefined,
    deferred: result.status === 'wait' ? result.deferred : undefined,
    deferredEvents: result.runtime.deferred.length > 0 ? result.runtime.deferred : undefined,
    ...engine.getState(result.runtime),
    activeStates: result.runtime.activeStates,
    context: showContext ? result.runtime.context : undefined,
  };
}

function describeError({ message, code }: Pick<WorkflowError, 'message' | 'code'>): string {
  return `${message} [${code}]`;
}

function save(engine: Engine, runtime: Runtime, file: string): void {
  writeText(file, `${JSON.stringify(engine.checkpoint(runtime))}\n`);
}
