import 'reflect-metadata';
import { expect } from 'chai';
import { container } from 'tsyringe';
import { PATIENCE, until } from '../support/wait';
import { linesOf, Project } from './project';
import { cellsOf, StoreProject } from './store-project';

const IMPORTS = `import { Child, Done, Event, Flow, Machine, Stage, State, Workflow } from 'stemflow';`;

const countDown = (name: string, child: string) => `${IMPORTS}
import { ${child} } from './${child.toLowerCase()}';
@Flow({ id: '${name}', route: ['isZero', 'less', 'deeper', 'sign'] })
export class ${name} extends Workflow {
  @Done() isZero(n) { return n === 0; }
  @Stage() less(n) { if (n < 0) throw new Error('negative'); return n - 1; }
  @Child(() => ${child}) deeper!: Child<${child}>;
  @Stage() sign(text) { return text + ' ${name}'; }
}`;

const order = (options: string) => `${IMPORTS}
import { Parcel } from './parcel';
@Machine({ id: 'order', initial: 'shipping' })
export class Order extends Workflow {
  @State({ invoke: { route: 'ship', onDone: { to: 'over' } } }) shipping!: State;
  @State({ type: 'final' }) over!: State;
  @Child(Parcel, { id: 'idOf', ${options} }) ship!: Child<Parcel>;
  idOf() { return 'p-1'; }
  undo() {}
}`;

const FILES = {
  'ping.ts': countDown('Ping', 'Pong'),
  'pong.ts': countDown('Pong', 'Ping'),
  'job.ts': order("cancelWith: 'deliver'"),
  'both.ts': `export * from './job'; export * from './parcel';`,
  'misspelt.ts': order("cancelWith: 'delivr'"),
  'undone.ts': order("compensate: 'undo'"),
  'parcel.ts': `${IMPORTS}
@Machine({ id: 'parcel', initial: 'moving' })
export class Parcel extends Workflow {
  @State({ always: { to: 'delivered', if: 'isNear' } }) moving!: State;
  @State({ type: 'final' }) delivered!: State;
  @Event({ from: 'moving', to: 'delivered' }) deliver!: Event;
  isNear({ near }) { return near === true; }
}`,
  'needy.ts': `${IMPORTS}
@Flow({ id: 'weigh', route: ['weigh'] })
class Weigh extends Workflow { @Stage({ use: 'scales' }) weigh!: unknown; }
@Flow({ id: 'needy', route: ['kid'] })
export class Needy extends Workflow { @Child(Weigh) kid!: Child<Weigh>; }`,
};

describe('the command, with children', function () {
  this.timeout(4 * PATIENCE);
  let project: Project;
  before(() => (project = new Project(FILES)));

  it('checks a cancelWith and a compensation, and accepts files that import each other', () => {
    expect(project.findings('job.ts misspelt.ts ping.ts pong.ts undone.ts')).to.deep.equal([
      `${project.placeOf('misspelt.ts', 'cancelWith')} unknown_event`,
      `${project.placeOf('undone.ts', 'invoke')} unused_compensation`,
    ]);
  });

  it('runs each line through a flow whose child is in a file that imports it', () => {
    const { status, stdout, stderr } = project.stemflow('run ping.ts --keep-going', '3\n-1\n1\n');
    expect([status, linesOf(stdout)]).to.deep.equal([1, ['0 Ping Pong Ping', '0 Ping']]);
    expect(stderr).to.match(/negative.*The packet: -1/);
  });

  it('runs the parent of a file that exports its child too', () => {
    const { status, stdout } = project.stemflow('run both.ts --context {"near":true}');
    expect([status, linesOf(stdout).at(-1).activeStates]).to.deep.equal([0, ['over']]);
  });

  it('names a child that waits for an event', () => {
    const { status, stderr } = project.stemflow('run job.ts');
    expect(stderr).to.include("the child 'p-1' waits in 'moving'");
    expect(status).to.equal(1);
  });

  it('says where a child asks for a service that is missing', () => {
    expect(project.stemflow('run needy.ts').stderr).to.include(
      `${project.placeOf('needy.ts', 'Stage({')}: error: Weigh`,
    );
  });

  it('works on a child that the file only imports, and shows each to the other', async () => {
    const parcel = {
      id: 'parcel',
      profile: 'fsm',
      initialState: 'moving',
      states: { moving: {}, delivered: { type: 'final' } },
      transitions: { deliver: { from: 'moving', to: 'delivered' } },
    } as const;
    const shipping = { invoke: { route: ['child', 'ship'], onDone: { to: 'over' } } } as const;
    const states = { shipping, over: { type: 'final' } } as const;
    const spec = { id: 'order', profile: 'fsm', initialState: 'shipping', states } as const;
    const stored = await StoreProject.open('SQLite', {
      files: FILES,
      workflows: [spec, parcel],
      container: container.createChildContainer().register('ship', { useValue: parcel }),
    });
    try {
      const parent = stored.runner.execution(spec, { executionId: 'o-1' });
      const child = stored.runner.execution(parcel, { executionId: 'p-1' });
      await parent.start();
      await stored.worker('', {}, 'order, parcel');
      await until(async () => (await child.get()) !== undefined);
      const rowsOf = (name: string) => cellsOf(stored.run(`executions show ${name}`).stdout);
      expect(rowsOf('order o-1')).to.deep.include(['child', 'parcel p-1 at ship']);
      expect(rowsOf('parcel p-1')).to.deep.include(['parent', 'order o-1']);
      await child.enqueue('deliver');
      await parent.waitFor('over', { timeout: PATIENCE });
    } finally {
      await stored.close();
    }
  });
});
