import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Engine, Runner } from 'stemflow';
import { createConsole, toNodeListener, type ConsoleAccess } from 'stemflow/console';
import { SqliteStore } from 'stemflow/sqlite';
import { InputError } from '../shared/input-error';
import { listen } from '../shared/listen';
import { scenariosWith } from './scenarios';
import { ATTEMPTS, Services } from './services';
import { Traffic } from './traffic';

/** The data is made up, so anybody on this machine may act. An application asks its own login here. */
function authorize(request: Request): ConsoleAccess | undefined {
  const isLocal = ['127.0.0.1', 'localhost'].includes(new URL(request.url).hostname);
  return isLocal ? { user: 'demo', tenants: 'all', canAct: true } : undefined;
}

async function main(): Promise<void> {
  const stop = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => stop.abort());
  const folder = mkdtempSync(join(tmpdir(), 'stemflow-demo-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  const file = join(folder, 'demo.db');

  const services = new Services();
  const scenarios = scenariosWith(services);
  const runner = await Runner.open({
    engine: new Engine({ container: services.container }),
    store: new SqliteStore(file),
    workflows: scenarios.map(({ workflow }) => workflow),
    retry: { attempts: ATTEMPTS, backoff: '300ms' },
    retention: '1h',
  });
  const server = createServer(toNodeListener(createConsole({ runner, authorize })));
  try {
    const origin = await listen(server, process.env.PORT ?? '3000');
    console.log(`Filling ${file} ...`);
    const traffic = new Traffic(runner, scenarios);
    await traffic.fill();
    services.isSlow = true;
    await runner.work({ invocations: 64 });
    console.log(`The console is at ${origin}/\nCtrl-C ends the demo and removes the file.`);
    await traffic.run(stop.signal);
  } finally {
    server.close().closeAllConnections();
    await runner.close({ timeout: '100ms' });
  }
}

main().catch((error: unknown) => {
  console.error(error instanceof InputError ? error.message : error);
  process.exitCode = 1;
});
