import { inspect } from 'node:util';
import { DefinitionError } from '../errors/definition-error';
import { messageOf } from '../values/thrown';
import { CommandError, EXIT } from './command-error';
import { claimOutput, complain, flushOutput } from './output';

/** Runs a command and ends the process, even if a user's file has left a timer or a socket open. */
export async function runToExit(command: () => Promise<void>): Promise<never> {
  let hasEnded = false;
  claimOutput();
  // Otherwise a file that calls process.exit(0) would look like one that passed the check.
  process.on('exit', () => {
    if (hasEnded) return;
    complain('the loaded code called process.exit(), or waits for a promise that nothing will settle.');
    process.exitCode = EXIT.misuse;
  });
  const crash = new Promise<never>((_, reject) => {
    const onCrash = (cause: unknown): void =>
      reject(new CommandError(`the loaded code threw in the background: ${messageOf(cause)}`, { cause }));
    process.on('uncaughtException', onCrash).on('unhandledRejection', onCrash);
  });

  try {
    await Promise.race([command(), crash]);
    await flushOutput();
  } catch (thrown) {
    report(thrown);
    await flushOutput().catch(() => undefined);
  }
  hasEnded = true;
  process.exit();
}

/** Prints what was thrown as one message, and raises the exit code to match. */
export function report(thrown: unknown): void {
  complain(messageOf(thrown));
  if (process.env.STEMFLOW_DEBUG) complain(inspect(thrown));
  if (thrown instanceof CommandError) raiseExitCode(thrown.exitCode);
  else raiseExitCode(thrown instanceof DefinitionError ? EXIT.findings : EXIT.misuse);
}

export function raiseExitCode(code: number): void {
  process.exitCode = Math.max(Number(process.exitCode ?? EXIT.ok), code);
}
