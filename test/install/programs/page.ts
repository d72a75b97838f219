// A machine, a wizard, an actor and a flow, with nothing imported for a browser's sake.
import { Composer, Engine, Event, Flow, Machine, Stage, State, Stepwise, Wizard, Workflow } from 'stemflow';

@Machine({ id: 'door', initial: 'closed' })
class Door extends Workflow<any> {
  @State() closed!: State;
  @State({ timer: { delay: '10ms', to: 'closed' } }) open!: State;
  @Event({ from: 'closed', to: 'open', action: 'count' }) push!: Event;

  count({ pushes = 0 }) {
    return { pushes: pushes + 1, at: new Date(0), bytes: new Uint8Array(2) };
  }
}

@Stepwise({ id: 'signup' })
class Signup extends Wizard<any> {
  @State({ secret: ['password'] }) account!: State;
  @State({ type: 'final' }) welcome!: State;
}

@Flow({ id: 'double', route: ['each', 'twice'] })
class Double extends Workflow<number[], number> {
  @Composer() each(numbers: number[]) {
    return [numbers, undefined] as const;
  }
  @Stage({ count: 4 }) async twice(number: number) {
    return 2 * number;
  }
}

async function main() {
  const engine = new Engine({ tenantId: 'acme' });
  const { runtime } = engine.sync.init(Door);
  console.log('machine', engine.sync.handleEvent(runtime, 'push').runtime.currentState);

  const begun = await engine.init(Signup);
  const signedUp = await engine.handleEvent(begun.runtime, 'next', { name: 'Ada', password: 'tulip' });
  console.log('wizard', JSON.stringify(signedUp.runtime.context));

  const door = await engine.spawn(Door);
  await door.send('push');
  console.log('actor', (await door.waitFor('closed')).context.pushes);

  let sum = 0;
  for await (const number of engine.flow(Double).stream([Array.from({ length: 50_000 }, () => 1)])) sum += number;
  console.log('flow', sum);

  try {
    engine.checkpoint(runtime);
  } catch (error) {
    console.log(error.code, error.message);
  }
}

void main().finally(() => console.log('end'));
