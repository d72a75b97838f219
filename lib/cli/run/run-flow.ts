import { inspect } from 'node:util';
import type { Definition } from '../../dsl/workflow';
import type { Engine } from '../../engine/engine';
import { WorkflowError } from '../../errors/workflow-error';
import { messageOf } from '../../values/thrown';
import { CommandError } from '../command-error';
import { inputFailure, readJsonLines } from '../input/json-lines';
import { print, toJson } from '../output';
import { DEFAULT_TENANT, failurePolicy, objectOption, type RunOptions } from './run-options';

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
  const flow = engine.flow(definition, {
    tenantId: options.tenant ?? engine.core.settings.tenantId ?? DEFAULT_TENANT,
    meta: objectOption('--meta', options.meta),
  });
  const packets = readJsonLines(options.input ?? '-', (packet) => packet, onFailure);
  const onError = (error: WorkflowError): void => onFailure(packetFailure(error));
  const { linker } = engine.core;
  const results = linker.programFor(linker.compile(definition)).route.compensated
    ? callEach((packet) => flow.call(packet), packets, onError)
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
