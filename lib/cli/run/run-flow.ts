import { inspect } from 'node:util';
import type { StartOptions } from '../../core';
import { startActor } from '../../drivers/actor/live-actor';
import { endOf } from '../../drivers/invocation/memory-children';
import type { Definition } from '../../dsl/workflow';
import type { Engine } from '../../engine/engine';
import { WorkflowError } from '../../errors/workflow-error';
import { messageOf } from '../../values/thrown';
import { CommandError } from '../command-error';
import { inputFailure, readJsonLines } from '../input/json-lines';
import { print, toJson } from '../output';
import { DEFAULT_TENANT, failurePolicy, objectOption, type RunOptions } from './run-options';
import { unlessChildWaits } from './waiting-children';

const NOT_FOR_FLOWS = {
  context: '--context',
  executionId: '--execution-id',
  checkpoint: '--checkpoint',
  save: '--save',
  showContext: '--show-context',
} as const;

/** Streams JSON Lines through a flow: a line is a packet, going in and coming out. */
export async function runFlow(
  engine: Engine,
  definition: Definition,
  args: readonly string[],
  options: RunOptions,
): Promise<void> {
  const stray = Object.entries(NOT_FOR_FLOWS).find(([name]) => name in options)?.[1] ?? (args.length > 0 && 'events');
  if (stray)
    throw new CommandError(`a flow takes no ${stray}. Give it packets as JSON Lines, on stdin or with --input.`);

  const onFailure = failurePolicy(options);
  const flowOptions = {
    tenantId: options.tenant ?? engine.core.settings.tenantId ?? DEFAULT_TENANT,
    meta: objectOption('--meta', options.meta),
  };
  const flow = engine.flow(definition, flowOptions);
  const packets = readJsonLines(options.input ?? '-', (packet) => packet, onFailure);
  const onError = (error: WorkflowError): void => onFailure(packetFailure(error));
  const { linker } = engine.core;
  const { children, compensated } = linker.programFor(linker.compile(definition)).route;
  const call = (input: unknown): Promise<unknown> =>
    children.length > 0 ? runAsActor(engine, definition, { ...flowOptions, input }) : flow.call(input);
  const results =
    compensated || children.length > 0
      ? callEach(call, packets, onError)
      : flow.stream(packets, options.keepGoing ? { onError } : {});
  try {
    for await (const packet of results) {
      let line: string;
      try {
        line = toJson(packet);
      } catch (cause) {
        onFailure(inputFailure(`a result cannot be written as JSON: ${messageOf(cause).split('\n')[0]}`, cause));
        continue;
      }
      if (!(await print(`${line}\n`))) return;
    }
  } catch (thrown) {
    throw thrown instanceof WorkflowError ? packetFailure(thrown) : thrown;
  }
}

/** Only an execution can have children, and a call is none. */
async function runAsActor({ core }: Engine, definition: Definition, options: StartOptions): Promise<unknown> {
  const actor = await startActor(core, definition, options);
  const { packet, error } = await unlessChildWaits(actor, endOf(actor));
  if (error === undefined) return packet;
  throw new WorkflowError(error.code, error.message, { packet: options.input });
}

/** A stream cannot compensate, so each packet gets a call of its own, which is undone if it fails. */
async function* callEach(
  call: (packet: unknown) => Promise<unknown>,
  packets: AsyncIterable<unknown>,
  onError: (error: WorkflowError) => void,
): AsyncGenerator<unknown> {
  for await (const packet of packets) {
    const result = await call(packet).catch((thrown: unknown) => {
      if (!(thrown instanceof WorkflowError)) throw thrown;
      onError(thrown);
    });
    if (result !== undefined) yield result;
  }
}

function packetFailure(error: WorkflowError): CommandError {
  const packet = inspect(error.packet, {
    breakLength: Infinity,
    maxStringLength: 80,
    maxArrayLength: 5,
    compact: true,
  });
  return inputFailure(`${error.message} [${error.code}] The packet: ${packet}`, error);
}
