// All that a page has to ask for, and all that a server's bundle loads late. It prints the same on Node.
import { Engine, loadSpec } from 'stemflow';
import 'stemflow/with/checkpoints';
import 'stemflow/with/class-validator';
import 'stemflow/with/cron';
import { Type } from 'class-transformer';
import { Min } from 'class-validator';
import { container } from 'tsyringe';

class Pages {
  @Type(() => Number) @Min(1) count!: number;
}

const spec = loadSpec(`
id: printer
profile: fsm
initialState: idle
states:
  idle: { timer: { cron: '0 2 * * *', to: idle } }
transitions:
  print: { payload: Pages, action: keep }
`);

async function main() {
  container.registerInstance('Pages', Pages);
  container.registerInstance('keep', (_, { payload }) => ({ count: payload.count, bytes: new Uint8Array([255, 0]) }));
  const engine = new Engine({ tenantId: 'acme' });
  const { runtime } = await engine.init(spec);
  console.log(new Date(runtime.timers[0].deadline).getUTCHours());
  console.log(JSON.stringify((await engine.handleEvent(runtime, 'print', { count: '0' })).error.fields));

  const saved = engine.checkpoint((await engine.handleEvent(runtime, 'print', { count: '3' })).runtime);
  const { count, bytes } = engine.restore(spec, JSON.stringify(saved)).context;
  console.log(JSON.stringify([count, ...bytes, saved.context.bytes, saved.workflow]));
}

void main().finally(() => console.log('end'));
