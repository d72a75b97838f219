import { expect } from 'chai';
import { linesOf, Project } from './project';
import { cellsOf, StoreProject } from './store-project';

const DOOR = {
  id: 'door',
  profile: 'fsm',
  initialState: 'locked',
  states: {
    locked: { defer: 'open', timer: { cron: '0 2 1 1 *', timeZone: 'Europe/Berlin' } },
    closed: {},
    opened: {},
    gone: { type: 'final' },
  },
  transitions: {
    unlock: { from: 'locked', to: 'closed' },
    open: { from: 'closed', to: 'opened' },
    remove: { to: 'gone' },
  },
};

describe('the command, with deferred events and cron', () => {
  const run = (events: string) => new Project({ 'door.json': DOOR }).stemflow(`run door.json ${events}`);

  it('says in run that an event is deferred, and handles it later', () => {
    const { status, stdout } = run('open unlock');
    const [, early, last] = linesOf(stdout);
    expect(early).to.deep.include({ status: 'wait', deferred: true, deferredEvents: ['open'] });
    expect([status, last.currentState, last.deferredEvents]).to.eql([0, 'opened', undefined]);
  });

  it('fails in run when a deferred event is refused', () => {
    const { status, stderr } = run('open remove');
    expect(status).to.equal(1);
    expect(stderr).to.match(/the deferred event 'open': .*\[not_allowed]/);
  });

  it('shows the schedule and the deferred events of a stored execution, without their payloads', async () => {
    const project = await StoreProject.open('SQLite', { workflows: [DOOR] });
    try {
      const door = project.runner.execution(DOOR as never, { executionId: 'd' });
      await door.start();
      await door.send('open', { pin: 'tulip' });
      const rows = cellsOf(project.run('executions show door d').stdout);
      expect(rows).to.deep.include.members([
        ['timer', 'TIME in locked, by cron 0 2 1 1 * (Europe/Berlin)'],
        ['deferred', 'open since TIME'],
      ]);
      expect(project.run('executions show door d --json').stdout).to.include('"deferred"').and.not.include('tulip');
      expect(cellsOf(project.run('executions log door d').stdout).at(-1)).to.include('deferred');
    } finally {
      await project.close();
    }
  });
});
