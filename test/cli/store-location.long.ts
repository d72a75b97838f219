import { expect } from 'chai';
import { existsSync, writeFileSync } from 'node:fs';
import { PASSWORD } from '../support/postgres-server';
import { Project } from './project';
import { DOOR } from './samples';
import { StoreProject } from './store-project';

describe('the store of a command', () => {
  let project: StoreProject;
  const list = (store: string, env = {}) => project.run(['executions', 'list', 'job', '--store', store], env);

  before(async () => (project = await StoreProject.open('PostgreSQL')));
  after(() => project.close());

  it('must be named', () => {
    expect(project.run('executions list job', { STEMFLOW_STORE: undefined }).stderr).to.include('STEMFLOW_STORE');
  });

  it('is not made where a SQLite file is missing', () => {
    expect(list('typo.db')).to.include({ status: 2, stderr: 'stemflow: the SQLite file typo.db does not exist.\n' });
    expect(existsSync(project.path('typo.db'))).to.equal(false);
  });

  it('leaves a file that holds no store as it was', () => {
    for (const [content, message] of [
      ['', 'holds no store'],
      ['some notes '.repeat(50), 'not a SQLite database'],
    ]) {
      writeFileSync(project.path('other.db'), content);
      expect(list('other.db').stderr).to.include(message);
      expect(project.read('other.db')).to.equal(content);
    }
    expect(list('.').stderr).to.include('it is a directory');
  });

  it('is looked for in the schema that is named', () => {
    expect(project.run('executions list job --schema other').stderr).to.include('no store in the schema other');
  });

  it('is never printed with its password', () => {
    const url = project.location;
    const debug = { STEMFLOW_DEBUG: '1' };
    const failures = [
      list(url.replace(PASSWORD, `${PASSWORD}-wrong`), debug),
      list(`${url}_missing`, debug),
      list(url.replace('postgres://', 'postgress://'), debug),
      list(url.replace('postgres://', ''), debug),
      list(`user=postgres password=${PASSWORD}`, debug),
      project.run(['executions', 'list', 'job', `--stor=${url}`]),
      project.run(['executions', 'list', 'job', url]),
      project.run(['executions', url]),
      project.run(['worker', url]),
    ];
    for (const { status, stdout, stderr } of failures) {
      expect(status, stderr).to.equal(2);
      expect(stdout + stderr).not.to.include(PASSWORD);
    }
    expect(project.run('worker --help').stdout).to.include('STEMFLOW_STORE').and.not.include(PASSWORD);
  });

  it('names all the packages that it lacks in one message', () => {
    const bare = new Project({ 'door.json': DOOR });
    expect(bare.stemflow('executions list job -t acme --store a.db')).to.include({
      status: 2,
      stderr: 'stemflow: a SQLite store needs libsql. Run: npm install libsql\n',
    });
    expect(bare.stemflow(['worker', 'door.json', '--store', project.location])).to.include({
      status: 2,
      stderr: 'stemflow: a PostgreSQL store needs pg and bullmq. Run: npm install pg bullmq\n',
    });
  });

  it('has its driver loaded by no other command', () => {
    const spy = `process.on('exit', () => console.error(JSON.stringify(Object.keys(require.cache))));`;
    writeFileSync(project.path('spy.cjs'), spy);
    const { stderr } = project.run('check job.ts', { NODE_OPTIONS: '--require ./spy.cjs' });
    expect(stderr).to.include('commander');
    expect(stderr).not.to.match(/node_modules\/(libsql|pg|bullmq)\//);
  });
});
