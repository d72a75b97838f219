import { Command, CommanderError } from 'commander';
import { EXIT } from './command-error';
import { addCheck } from './commands/check';
import { addConsole } from './commands/console';
import { addDiagram } from './commands/diagram';
import { addExecutions } from './commands/executions';
import { addInspect } from './commands/inspect';
import { addRun } from './commands/run';
import { addWorker } from './commands/worker';
import { ownCopy } from './load/installed-copy';
import { print } from './output';
import { withoutPassword } from './text/without-password';

/** Each adds one command, whose action throws, or calls `raiseExitCode`, to say that it did not succeed. */
const COMMANDS = [addCheck, addInspect, addDiagram, addRun, addExecutions, addWorker, addConsole];

const EPILOGUE = `
A FILE is TypeScript, JavaScript, or a JSON or YAML spec. The command loads the
files it is given, which runs their code and all that they import.

Exit codes: 0 success, 1 findings or a failed event, 2 misuse.
Set STEMFLOW_DEBUG=1 to see stack traces.`;

export async function runProgram(args: readonly string[]): Promise<void> {
  const program = new Command('stemflow')
    .description('Check, inspect, draw and run workflows, and look after durable executions.')
    .version(ownCopy().version)
    .configureOutput({
      writeOut: (text) => void print(text),
      // Commander repeats an argument that it does not know, which may be the store's URL.
      outputError: (text, write) => write(text.replace(/(?<=').*(?=')/, withoutPassword)),
    })
    .addHelpText('afterAll', EPILOGUE)
    .exitOverride();
  for (const add of COMMANDS) add(program);
  try {
    await program.parseAsync(args, { from: 'user' });
  } catch (thrown) {
    // Commander has printed its own message.
    if (!(thrown instanceof CommanderError)) throw thrown;
    process.exitCode = thrown.exitCode === 0 ? EXIT.ok : EXIT.misuse;
  }
}
