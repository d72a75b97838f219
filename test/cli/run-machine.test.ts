import { expect } from 'chai';
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { within } from '../support/wait';
import { linesOf, Project } from './project';
import { DOOR, IMPORTS } from './samples';

const statesIn = (output: string) =>
  linesOf(output).map(({ event, status, currentState }) => `${event} ${status} ${currentState}`);

const TILL = `${IMPORTS}
import { IsInt } from 'class-validator';
import { inject } from 'tsyringe';
class Coin { @IsInt() cents!: number; }
@Machine({ id: 'till', initial: 'open' })
export class Till extends Workflow {
  constructor(@inject('fee') private readonly fee: number) { super(); }
  @State() open!: State;
  @Event({ payload: Coin, action: 'add' }) pay!: Event<Coin>;
  add({ total }, { payload, tenantId, meta }: Step) { return { total: total + payload.cents - this.fee, by: tenantId + meta.desk }; }
}`;

describe('stemflow run, on a machine', () => {
  it('prints a projection for the start and for each event, from arguments or from stdin', () => {
    const project = new Project({ 'door.json': DOOR });
    const expected = ['null ok closed', 'push ok open', 'pull ok closed'];
    expect(statesIn(project.stemflow('run door.json push pull').stdout)).to.eql(expected);
    expect(statesIn(project.stemflow('run door.json', '"push"\n{"event":"pull"}\n').stdout)).to.eql(expected);
  });

  it('takes services, a context, a tenant, meta and payloads', () => {
    const project = new Project({
      'till.ts': TILL,
      'coin.json': { cents: 20 },
      'setup.mts': `export default async (container) => { container.registerInstance('fee', 1); };
        export const teardown = () => console.log('closed');`,
    });
    const { status, stdout, stderr } = project.stemflow(
      'run till.ts pay={"cents":10} pay=@coin.json -i - -s setup.mts -c {"total":100} -t acme --meta {"desk":7} --show-context',
      '{"event":"pay","payload":{"cents":"x"}}',
    );
    const last = linesOf(stdout).at(-1);
    expect([status, last.context, last.error.code]).to.eql([1, { total: 128, by: 'acme7' }, 'invalid_payload']);
    expect(last.error.fields).to.have.keys('cents');
    expect(stderr).to.include('closed\n').and.include('stdin:1: ');
  });

  it('points to --setup when a token is missing, and takes a setup that only has side effects', () => {
    const project = new Project({
      'door.json': { ...DOOR, transitions: { push: { to: 'open', if: 'isFree' } } },
      'setup.cjs': `require('tsyringe').container.registerInstance('isFree', () => true);`,
    });
    const { status, stderr } = project.stemflow('run door.json push');
    expect(status).to.equal(2);
    expect(stderr).to.include('--setup').and.include(project.placeOf('door.json', '"if"'));
    expect(project.stemflow('run door.json push --setup setup.cjs').status).to.equal(0);
  });

  it('stops at a refused event and saves what came before, or goes on with --keep-going', () => {
    const project = new Project({ 'door.json': DOOR });
    const stopped = project.stemflow('run door.json push push pull --save saved.json');
    expect([stopped.status, statesIn(stopped.stdout).at(-1)]).to.eql([1, 'push error open']);
    expect(JSON.parse(project.read('saved.json')).activeStates).to.eql(['open']);
    const went = project.stemflow('run door.json push push pull -k');
    expect([went.status, statesIn(went.stdout).at(-1)]).to.eql([1, 'pull ok closed']);
  });

  it("goes on from a checkpoint as its tenant, and as nobody else's", () => {
    const project = new Project({ 'door.json': DOOR });
    project.stemflow('run door.json push -t acme --execution-id d-1 --save saved.json');
    const { stdout } = project.stemflow('run door.json pull --checkpoint saved.json --save saved.json');
    expect(statesIn(stdout)).to.eql(['null ok open', 'pull ok closed']);
    expect(JSON.parse(project.read('saved.json'))).to.deep.include({
      tenantId: 'acme',
      executionId: 'd-1',
      activeStates: ['closed'],
    });
    expect(project.stemflow('run door.json --checkpoint saved.json -t other').stderr).to.include('another tenant');
  });

  it('fires the timers that fell due since the checkpoint', () => {
    const project = new Project({
      'door.json': { ...DOOR, states: { closed: {}, open: { timer: { delay: '1h', to: 'closed' } } } },
      'past.cjs': `module.exports = () => ({ clock: new (require('stemflow').ManualClock)(0) });`,
    });
    project.stemflow('run door.json push --setup past.cjs --save saved.json');
    const { stdout } = project.stemflow('run door.json push --checkpoint saved.json');
    expect(statesIn(stdout)).to.eql(['null ok open', 'timer:open ok closed', 'push ok open']);
  });

  it('saves what it has done when it is interrupted', async () => {
    const project = new Project({ 'door.json': DOOR });
    const child = project.start('run door.json --save saved.json');
    child.stdin.write('"push"\n');
    child.stdout.on('data', (text) => String(text).includes('"event":"push"') && child.kill('SIGINT'));
    await within(once(child, 'close'), 'the command to end');
    expect(JSON.parse(project.read('saved.json')).activeStates).to.eql(['open']);
  });

  it('refuses bad arguments before it starts', () => {
    const project = new Project({ 'door.json': DOOR });
    writeFileSync(project.path('cut.json'), '{"format":');
    for (const more of [
      'push={a}',
      '-c [1]',
      '-i gone.jsonl',
      '--checkpoint cut.json',
      '--save no/where.json',
      '--save .',
      '--save door.json',
    ]) {
      expect(project.stemflow(`run door.json --save saved.json ${more}`), more).to.include({ status: 2, stdout: '' });
    }
    expect(existsSync(project.path('saved.json'))).to.equal(false);
  });

  it('refuses a line with a field that would be lost', () => {
    const { status, stderr } = new Project({ 'door.json': DOOR }).stemflow(
      'run door.json',
      '\n{"event":"push","paylod":1}',
    );
    expect([status, stderr]).to.eql([1, "stemflow: stdin:2: unknown field 'paylod'. Did you mean 'payload'?\n"]);
  });
});
