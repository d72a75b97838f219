import type { Command } from 'commander';
import { Runner } from '../../durable/runner';
import { CommandError } from '../command-error';
import { portNumber } from '../input/port-number';
import { isInstalled } from '../is-installed';
import { validWorkflows } from '../load/choose-workflow';
import { linkForRunner } from '../load/link-workflow';
import type { LoadedWorkflow } from '../load/load-workflows';
import { setupOption, withEngine } from '../load/with-engine';
import { complain, print } from '../output';
import { withStopSignal } from '../stop-signal';
import { chooseStore, requireExisting, type ChosenStore } from '../store/choose-store';
import { addStoreOptions, type StoreOptions } from '../store/store-options';

interface ConsoleOptions extends StoreOptions {
  readonly setup?: string;
  readonly port: number;
  readonly readOnly?: boolean;
}

const DEFAULT_PORT = 7836;

export function addConsole(program: Command): void {
  addStoreOptions(program.command('console'))
    .description("serve a web console for a store's executions on 127.0.0.1, and print its URL")
    .argument('<files...>')
    .addOption(setupOption())
    .option('--port <number>', 'the port to listen on; 0 picks a free one', portNumber, DEFAULT_PORT)
    .option('--read-only', 'allow no action, and never migrate the tables')
    .action(serveConsole);
}

async function serveConsole(files: string[], options: ConsoleOptions): Promise<void> {
  const chosen = chooseStore(options);
  await (options.readOnly ? requireUpToDate(chosen) : requireExisting(chosen));
  // Loaded only now, so that no other command pays for the page and the server.
  const { serveLocally } = await import('../console/local-server.js');

  await withEngine(options.setup, async (engine) => {
    const exported: LoadedWorkflow[] = [];
    for (const file of files) exported.push(...(await validWorkflows(file)));
    const workflows = linkForRunner(engine, exported, exported, 'not showing').map(({ definition }) => definition);
    if (!isInstalled('@viz-js/viz')) complain('the console can show no diagrams. Run: npm install @viz-js/viz');

    await withStopSignal('An action that was running may not have been stored.', async (stop) => {
      const runner = await Runner.open({ engine, store: chosen.store, workflows });
      try {
        const server = await serveLocally(runner, options.port, !options.readOnly);
        await print(`${server.url}\n`);
        await stop;
        await server.close();
      } finally {
        await runner.close();
      }
    });
  });
}

/** The console reads only this release's tables, and a runner would migrate older ones as it opens them. */
async function requireUpToDate(chosen: ChosenStore): Promise<void> {
  const reader = await chosen.openReader();
  await reader.close();
  if (!reader.isOutdated) return;
  throw new CommandError(
    `${chosen.label} has the tables of an older release, and --read-only does not migrate them. Start a worker of this release first, or leave out --read-only.`,
  );
}
