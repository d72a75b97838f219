import { Option, type Command } from 'commander';
import { compile } from '../../compiler/compile';
import { chooseWorkflow, validWorkflows, workflowOption } from '../load/choose-workflow';
import type { LoadedWorkflow } from '../load/load-workflows';
import { printJson } from '../output';

interface InspectOptions {
  readonly workflow?: string;
  readonly all?: boolean;
  readonly ir?: boolean;
}

export function addInspect(program: Command): void {
  program
    .command('inspect')
    .description('print the spec or the IR of a workflow as JSON')
    .argument('<file>')
    .addOption(workflowOption())
    .addOption(new Option('--all', 'print an array of every workflow in the file').conflicts('workflow'))
    .option('--ir', 'print the compiled form that the engine runs')
    .action(inspect);
}

async function inspect(file: string, { workflow, all, ir }: InspectOptions): Promise<void> {
  const formOf = ({ spec }: LoadedWorkflow): object => (ir ? compile(spec) : spec);
  await printJson(all ? (await validWorkflows(file)).map(formOf) : formOf(await chooseWorkflow(file, workflow)), 2);
}
