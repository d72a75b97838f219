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
  try {
    for await (const packet of flow.stream(packets, options.keepGoing ? { onError } : {})) {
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

function packetFailure(error: WorkflowError): CommandError {
  const packet = inspect(error.packet, {
    breakLength: Infinity,
    maxStringLength: 80,
    maxArrayLength: 5,
    compact: true,
  });
  return inputFailure(`${error.message} [${error.code}] The packet: ${packet}`, error);
}
