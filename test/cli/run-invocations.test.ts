import { expect } from 'chai';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { trip } from '../support/trip';
import { until, within } from '../support/wait';
import { linesOf, Project } from './project';

/** The packet tells `hotel` to throw or to wait for its signal, and `undo` to throw. Nothing waits once there is a file `hurry`. */
const SETUP = `module.exports = (container) => {
  const code = {
    flight: async (plan) => ({ ...plan, seat: '1A' }),
    hotel: async (plan, { signal }) => {
      if (plan.full) throw new Error('no room');
      if (plan.slow && !require('fs').existsSync('hurry')) {
        console.log('waiting');
        const alive = setInterval(() => undefined, 1000);
        await require('events').once(signal, 'abort').finally(() => clearInterval(alive));
      }
      return { ...plan, room: 7 };
    },
    undo: async (plan) => {
      if (plan.stuck) throw new Error('cannot undo');
      console.log(plan.seat ? 'undid hotel' : 'undid flight');
    },
    keep: (_, { payload }) => ({ kept: payload }),
    broken: () => { throw new Error('broken'); },
  };
  for (const [name, handler] of Object.entries(code)) container.registerInstance(name, handler);
};`;

const projectOf = (spec) => new Project({ 'trip.json': spec, 'setup.cjs': SETUP, 'events.jsonl': '' });
const RUN = 'run trip.json -s setup.cjs -i events.jsonl';
const statesIn = (output: string) => linesOf(output).map((line) => `${line.event} ${line.status} ${line.currentState}`);
const UNDONE = 'undid hotel\nundid flight\n';

describe('stemflow run, with invocations', () => {
  it('runs each to its end before the next event, and prints a line for its outcome', () => {
    const { status, stdout, stderr } = projectOf(trip()).stemflow(`${RUN} again --show-context`);
    expect([status, stderr]).to.eql([0, '']);
    expect(statesIn(stdout)).to.eql([
      'null ok booking',
      'onDone:booking ok booked',
      'again ok booking',
      'onDone:booking ok booked',
    ]);
    expect(linesOf(stdout)[1].context).to.eql({ kept: { seat: '1A', room: 7 } });
  });

  it('says why onError was taken, and fails only if a compensation is given up', () => {
    const project = projectOf(trip());
    const { status, stdout, stderr } = project.stemflow(`${RUN} -c {"full":true}`);
    expect([status, stderr, statesIn(stdout).at(-1)]).to.eql([0, UNDONE, 'onError:booking ok failed']);
    expect(linesOf(stdout).at(-1).failure).to.include({ code: 'action_failed', component: 'hotel' });
    const stuck = project.stemflow(`${RUN} -c {"full":true,"stuck":true}`);
    expect(stuck.status).to.equal(1);
    expect(stuck.stderr).to.include('cannot undo');
  });

  it('fails with no onError, and with --keep-going lets an event compensate what it does not run again', () => {
    const project = projectOf(trip({ invoke: { onError: undefined } }));
    const failed = ['null ok booking', 'invoke:booking error booking'];
    const stopped = project.stemflow(`${RUN} cancel -c {"full":true}`);
    expect([stopped.status, statesIn(stopped.stdout)]).to.eql([1, failed]);
    expect(stopped.stderr).to.include('no room').and.not.include('undid');
    const { status, stdout, stderr } = project.stemflow(`${RUN} note cancel -k -c {"full":true}`);
    expect([status, statesIn(stdout)]).to.eql([1, [...failed, 'note ok booking', 'cancel ok cancelled']]);
    expect(stderr).to.include(UNDONE);
  });

  it('fires the timers that fall due meanwhile, goes past one that fails, and waits for the compensation', () => {
    const timer = [
      { delay: 100, action: 'broken' },
      { delay: 200, to: 'failed' },
    ];
    const { status, stdout, stderr } = projectOf(trip({ state: { timer } })).stemflow(`${RUN} -c {"slow":true}`);
    expect([status, linesOf(stdout).at(-1).currentState]).to.eql([1, 'failed']);
    expect(linesOf(stdout).length).to.be.at.most(4);
    expect(stderr).to.include('undid flight\n').and.include('broken');
  });

  it('saves a running invocation on Ctrl-C, and starts it afresh from the checkpoint', async () => {
    const project = projectOf(trip());
    const child = project.start(`${RUN} -c {"slow":true} --save saved.json`);
    try {
      let said = '';
      child.stderr.on('data', (text) => (said += text));
      await until(() => said.includes('waiting'));
      child.kill('SIGINT');
      expect((await within(once(child, 'close'), 'the end of the command'))[0]).to.equal(130);
    } finally {
      child.kill('SIGKILL');
    }
    writeFileSync(project.path('hurry'), '');
    expect(statesIn(project.stemflow(`${RUN} --checkpoint saved.json`).stdout).at(-1)).to.equal(
      'onDone:booking ok booked',
    );
  });

  it('ends an endless circle of invocations once nobody reads the output', async () => {
    const child = projectOf(trip({ invoke: { onDone: { to: 'booking', reenter: true } } })).start(RUN);
    try {
      child.stdout.once('data', () => child.stdout.destroy());
      expect((await within(once(child, 'close'), 'the end of the command'))[0]).to.equal(0);
    } finally {
      child.kill('SIGKILL');
    }
  });

  it('gives each packet of a flow that compensates a call of its own', () => {
    const project = projectOf({ id: 'book', profile: 'flow', route: trip().states.booking.invoke.route });
    const run = (more = '') => project.stemflow(`run trip.json -s setup.cjs${more}`, '{"n":1}\n{"full":true}\n{"n":3}');
    const [stopped, all] = [run(), run(' -k')];
    expect([stopped.status, linesOf(stopped.stdout)]).to.eql([1, [{ n: 1, seat: '1A', room: 7 }]]);
    expect([all.status, linesOf(all.stdout).map(({ n }) => n)]).to.eql([1, [1, 3]]);
    for (const { stderr } of [stopped, all])
      expect(stderr).to.match(/^undid hotel\nundid flight\n.*no room.*full: true.*\n$/);
  });
});
