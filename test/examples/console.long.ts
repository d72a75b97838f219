import { expect } from 'chai';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Engine, Runner } from 'stemflow';
import { SqliteStore } from 'stemflow/sqlite';
import { scenariosWith } from '../../examples/console/scenarios';
import { Services } from '../../examples/console/services';
import { Order } from '../../examples/orders/order';
import { WITH_TYPESCRIPT } from '../support/typescript-process';
import { until, within } from '../support/wait';

describe('the console demo', () => {
  it('serves a filled store, parks what a retry can cure, and leaves no file behind', async () => {
    const options = { cwd: join(__dirname, '../..'), env: { ...process.env, PORT: '0' } };
    const demo = spawn(process.execPath, [...WITH_TYPESCRIPT, 'examples/console/main.ts'], options);
    const end = once(demo, 'close');
    let [output, errors, runner] = ['', '', undefined];
    demo.stdout.on('data', (text) => (output += text));
    demo.stderr.on('data', (text) => (errors += text));
    try {
      await until(() => output.includes('Ctrl-C') || demo.exitCode !== null, "the demo's start");
      expect(errors).to.equal('');
      const [, file, url] = /Filling (.*) \.\.\.\n.* (http\S+)/.exec(output);
      expect(await (await fetch(`${url}api/session`)).json()).to.include({ canAct: true });

      const services = new Services();
      const workflows = scenariosWith(services).map(({ workflow }) => workflow);
      const engine = new Engine({ container: services.container });
      runner = await Runner.open({ engine, store: new SqliteStore(file), workflows });
      const counts = await Promise.all(workflows.map((each) => runner.countAcrossTenants(each)));
      expect(counts.reduce((sum, { running, finished }) => sum + running + finished, 0)).to.be.above(250);

      const parked = async () => (await runner.listAcrossTenants(Order, { parked: true })).items;
      await until(async () => (await parked()).length > 0);
      const [{ tenantId, executionId }] = await parked();
      const order = runner.execution(Order, { tenantId, executionId });
      await order.retry();
      await until(async () => (await order.summary()).states.includes('paid'));
      await runner.close();

      demo.kill('SIGINT');
      expect([(await within(end, "the demo's end"))[0], errors, existsSync(file)]).to.eql([0, '', false]);
    } finally {
      await runner?.close();
      demo.kill('SIGKILL');
    }
  });
});
