import { Option, type Command } from 'commander';
import { extname } from 'node:path';
import { checkShape, STATE } from '../../checkpoint';
import type { Spec } from '../../definition/spec';
import { toDot, toMermaid, toSvg } from '../../diagram';
import { quote } from '../../values/describe-value';
import { CommandError } from '../command-error';
import { requireWritable, writeText } from '../files';
import { readCheckpointFile } from '../input/checkpoint-file';
import { chooseWorkflow, workflowOption } from '../load/choose-workflow';
import { print } from '../output';

const FORMATS = { mermaid: toMermaid, dot: toDot, svg: toSvg };
type Format = keyof typeof FORMATS;

const BY_EXTENSION: Readonly<Record<string, Format>> = {
  '.mmd': 'mermaid',
  '.mermaid': 'mermaid',
  '.dot': 'dot',
  '.gv': 'dot',
  '.svg': 'svg',
};

interface DiagramOptions {
  readonly workflow?: string;
  readonly format?: Format;
  readonly output?: string;
  readonly checkpoint?: string;
}

export function addDiagram(program: Command): void {
  const format = new Option('-f, --format <format>', 'default: by the extension of --output, else mermaid');
  program
    .command('diagram')
    .description('draw a workflow as Mermaid, DOT or SVG')
    .argument('<file>')
    .addOption(workflowOption())
    .addOption(format.choices(Object.keys(FORMATS)))
    .option('-o, --output <file>', 'write to this file and not to stdout')
    .option('--checkpoint <file>', 'make the active states of this checkpoint stand out')
    .action(diagram);
}

async function diagram(file: string, { workflow, format, output, checkpoint }: DiagramOptions): Promise<void> {
  if (output !== undefined) requireWritable(output, [file, checkpoint]);
  const draw = FORMATS[format ?? formatOf(output)];
  const { definition, spec } = await chooseWorkflow(file, workflow);
  const text = await draw(definition, checkpoint === undefined ? {} : { active: activeStatesIn(checkpoint, spec) });
  if (output === undefined) await print(`${text.trimEnd()}\n`);
  else writeText(output, `${text.trimEnd()}\n`);
}

function formatOf(output: string | undefined): Format {
  const format = output === undefined ? 'mermaid' : BY_EXTENSION[extname(output).toLowerCase()];
  if (format !== undefined) return format;
  throw new CommandError(`cannot tell the format of ${output}. End its name in .mmd, .dot or .svg, or give --format.`);
}

/** Restoring would need the user's services and classes, and the names of the states are enough. */
function activeStatesIn(file: string, { id, states = {} }: Spec): readonly string[] {
  const checkpoint = readCheckpointFile(file);
  if (checkpoint.workflow.id !== id) {
    throw new CommandError(`${file} is a checkpoint of ${quote(checkpoint.workflow.id)}, not of ${quote(id)}.`);
  }
  checkShape(checkpoint, STATE);
  const lost = checkpoint.activeStates.find((name) => !Object.hasOwn(states, name));
  if (lost === undefined) return checkpoint.activeStates;
  const cure = 'To migrate it, use stemflow run with --checkpoint and --save.';
  throw new CommandError(`${file} is in the state ${quote(lost)}, which ${quote(id)} does not have. ${cure}`);
}
