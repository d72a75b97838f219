import 'reflect-metadata';
import { expect } from 'chai';
import Libsql from 'libsql';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client } from 'pg';
import { DOUBLE, PARCEL } from '../support/family';
import { BATCH, PARENT, sampleCode, SHOP, TRIP, UNGUARDED, WORKFLOWS } from '../support/format-2-samples';
import { itAtFullSize } from '../support/size';
import { notebook } from '../support/store-rig';
import { Job, StoreProject, STORES } from './store-project';

const SECRET = 'hunter2';
const JOB = {
  id: 'job',
  profile: 'fsm',
  initialState: 'open',
  states: { open: { timer: { delay: '1d', to: 'closed' } }, closed: { type: 'final' } },
  transitions: { work: { from: 'open', to: 'open' }, close: { from: 'open', to: 'closed' } },
};

/** Every handler ends the process. `Money` is registered only if the variable is set. */
const SETUP = `const { renameComponent, renameState } = require('stemflow');
class Money {}
module.exports = (container) => {
  const tokens = {
    ...Object.fromEntries(${JSON.stringify([...Object.keys(sampleCode().code), 'hook', 'note', 'room'])}.map((name) => [name, () => process.exit(9)])),
    kid: require('./next.cjs').parcel ?? require('./next.cjs').double,
    toRoom: (saved) => renameComponent(saved, 'hotel', 'room'),
    dropInvocations: (saved) => ({ ...saved, invocations: [] }),
    obey(saved) {
      const { does, card } = saved.context;
      if (does === 'throw') throw new Error(card);
      if (does === 'return') return card;
      if (does === 'spoil') return { ...saved, context: { [card]: () => 1 } };
      return does === 'move' ? renameState(saved, 'open', saved.context.to) : saved;
    },
  };
  for (const [name, value] of Object.entries(tokens)) if (value) container.registerInstance(name, value);
  return process.env.MONEY ? { classes: { Money } } : {};
};`;

const withRoute = (spec, route, rest = {}) => ({
  ...spec,
  states: { ...spec.states, booking: { invoke: route && { ...spec.states.booking.invoke, route } } },
  ...rest,
});

for (const kind of STORES) {
  describe(`stemflow check --store, on ${kind}`, () => {
    let project: StoreProject;
    const isSqlite = kind === 'SQLite';
    const table = (name: string) => (isSqlite ? `stemflow_${name}` : `stemflow.${name}`);

    async function exec(sql: string, location = project.location) {
      if (isSqlite) {
        const database = new Libsql(location);
        return (void database.exec(sql), database.close());
      }
      const client = new Client(location);
      await client.connect();
      return client.query(sql).finally(() => client.end());
    }

    async function fixture(format: number) {
      const location = await project.newLocation(kind);
      const file = `../fixtures/databases/format-${format}/${isSqlite ? 'sqlite' : 'postgres'}.sql`;
      await exec(readFileSync(join(__dirname, file), 'utf8'), location);
      return { STEMFLOW_STORE: location };
    }

    function run(specs, options = '', env = {}) {
      writeFileSync(
        project.path('next.cjs'),
        `module.exports = ${JSON.stringify(Object.fromEntries(specs.map((each) => [each.id, each])))};`,
      );
      return project.run(`check next.cjs --store -s tokens.cjs ${options}`.trim(), env);
    }

    /** `found` has each finding as `code workflow: sample ids`. */
    function check(specs, env = {}, options = '') {
      const { status, stdout, stderr } = run(specs, `--json ${options}`, env);
      expect(stdout + stderr).not.to.include(SECRET);
      const { store } = JSON.parse(stdout);
      expect(store, stderr + stdout).not.to.equal(null);
      const found = store.findings.map(
        ({ code, workflow, samples }) => `${code} ${workflow}: ${samples.map((each) => each.executionId)}`,
      );
      return { status, ...store, found, messages: store.findings.map(({ message }) => message).join('\n') };
    }

    const edit = (id: string, from: string, to: string) =>
      exec(
        `UPDATE ${table('executions')} SET checkpoint = replace(checkpoint, '${from}', '${to}') WHERE execution_id = '${id}'`,
      );

    beforeEach(async () => {
      project = await StoreProject.open(kind, { files: { 'tokens.cjs': SETUP } });
    });
    afterEach(() => project.close());

    it('names the files of two workflows with one id', () => {
      for (const name of ['a', 'b'])
        writeFileSync(project.path(`${name}.yaml`), 'id: same\nprofile: fsm\ninitialState: x\nstates: { x: {} }');
      const { status, stderr } = project.run('check a.yaml b.yaml --store');
      expect(status).not.to.equal(0);
      expect(stderr).to.contain("two workflows have the id 'same', at a.yaml:1:1 and at b.yaml:1:1");
    });

    it('reports by cause what would not open, in all tenants, and shows none of their data', async () => {
      const card = { card: SECRET };
      for (const id of ['fits', 'newer', 'broken', 'class']) await project.started(id, { [SECRET]: {} });
      for (const does of ['throw', 'return', 'spoil']) await project.started(does, { does, ...card });
      await project.started('move', { does: 'move', to: 'nowhere' });
      await project.runner
        .execution(Job, { tenantId: 'globex', executionId: 'other' })
        .start({ context: { does: 'throw', card: `${SECRET}!` } });
      await (await project.started('finished', { does: 'throw' })).send('close');
      await edit('newer', '"version":1', '"version":3');
      await edit('broken', `"${SECRET}"`, SECRET);
      await edit('class', '"types":[]', `"types":[{"path":["context","${SECRET}"],"type":"class","name":"Money"}]`);

      const { status, checked, affected, findings, found, messages } = check([
        { ...JOB, version: 2, migrations: { 1: 'obey' } },
      ]);
      expect([status, checked, affected]).to.eql([1, 9, 8]);
      expect(found).to.have.members([
        'migration_failed job: throw,other',
        'migration_failed job: return',
        'migration_failed job: spoil',
        'state_mismatch job: move',
        'newer_version job: newer',
        'damaged job: broken',
        'unreadable_value job: class',
      ]);
      expect(findings[0].samples[1]).to.eql({ tenantId: 'globex', executionId: 'other' });
      expect(messages).to.include(`from version 1 threw at ${project.placeOf('tokens.cjs', 'new Error')}.`);
      expect(messages).to.include("no state 'nowhere'").and.include("the class 'Money'");
    });

    it('reads a long queue to its end, and prints ids as text', async () => {
      const job = await project.started('a\x1b[2J\u009b');
      await Promise.all(Array.from({ length: 410 }, () => job.enqueue('close')));
      await job.enqueue('work', { card: SECRET });
      await (await project.started('b')).enqueue('junk' as never);
      const next = { ...JOB, states: { ...JOB.states, open: {} }, transitions: { close: JOB.transitions.close } };
      const { status, stdout, stderr } = run([next]);
      expect(stdout.split('\n')).to.eql([
        "error: 1 execution of 'job': The queued event 'work' is unknown, and would park the execution. [unknown_event]",
        '  a\\u001b[2J\\u009b (tenant acme)',
        "warning: 2 executions of 'job': A running timer of 'open' would be dropped. [timer_dropped]",
        '  a\\u001b[2J\\u009b (tenant acme)',
        '  b (tenant acme)',
        "note: 1 execution of 'job': A queued event will be refused. The workflow did not have that event when it was queued, either. [unknown_to_sender]",
        '  b (tenant acme)',
        'Checked 2 unfinished executions, and found errors in 1.',
        '1 error, 1 warning.',
        '',
      ]);
      expect(status).to.equal(1);
      expect(stderr).to.include(`checking the executions in the ${kind}`);
    });

    it('suggests renameComponent for a stage that is gone and may need compensation', async () => {
      const { stdout } = run([withRoute(TRIP, [['stage', 'room']])], '', await fixture(2));
      expect(stdout).to.match(/may still need compensation.*renameComponent.*\[compensation_gone\]/);
    });

    it('finds the packets, calls to undo, children and deferred events that have lost their place', async () => {
      const { status, found } = check(
        [
          withRoute(TRIP, [
            ['stage', 'flight'],
            ['stage', 'room'],
          ]),
          withRoute(UNGUARDED, undefined),
          { ...BATCH, route: BATCH.route.slice(0, 2) },
          { ...SHOP, states: { ...SHOP.states, closed: { timer: SHOP.states.closed.timer } }, transitions: {} },
          PARENT,
          DOUBLE,
        ],
        await fixture(2),
      );
      expect(status).to.equal(1);
      expect(found).to.have.members([
        'component_gone trip: paused',
        'compensation_gone trip: paused,cancelled',
        'compensation_gone trip: paused,cancelled',
        'invoke_gone unguarded: parked',
        'component_gone batch: batch',
        'unknown_event shop: shop',
        'child_gone mapping: parent',
        'unknown_workflow parcel: a',
      ]);
    });

    it('passes once a migration renames the component', async () => {
      const route = [TRIP.states.booking.invoke.route[0], ['stage', 'room', { compensate: 'undo' }]];
      const renamed = withRoute(TRIP, route, { version: 2, migrations: { 1: 'toRoom' } });
      expect(check([renamed, ...WORKFLOWS.slice(1)], await fixture(2))).to.deep.include({
        status: 0,
        checked: 7,
        found: [],
      });
    });

    it('reads schema 1 with no right to write, and leaves it as it was', async () => {
      const { STEMFLOW_STORE: location } = await fixture(1);
      const role = `reader_${crypto.randomUUID().slice(0, 8)}`;
      const grants = `CREATE ROLE ${role} LOGIN PASSWORD '${SECRET}'; GRANT USAGE ON SCHEMA stemflow TO ${role};
        GRANT SELECT ON ALL TABLES IN SCHEMA stemflow TO ${role}; ALTER ROLE ${role} SET default_transaction_read_only = on`;
      if (!isSqlite) await exec(grants, location);
      const contents = async () =>
        isSqlite ? readFileSync(location) : ((await exec('SELECT oid FROM pg_class ORDER BY 1', location)) as any).rows;
      const before = await contents();

      const transitions = { go: { from: 'a', to: 'b' }, end: { to: 'over' } };
      const spec = notebook({ states: { b: { timer: { delay: '30m', to: 'c' } } }, transitions });
      const STEMFLOW_STORE = location.replace(/\/\/.*@/, `//${role}:${SECRET}@`);
      expect(check([spec], { STEMFLOW_STORE })).to.deep.include({
        checked: 3,
        found: ['unknown_event notebook: queued,parked'],
      });
      expect(await contents()).to.eql(before);
    });

    it('looks at no store without --store, whatever the environment says', () => {
      writeFileSync(project.path('job.json'), JSON.stringify(JOB));
      const env = { STEMFLOW_STORE: 'missing.db', STEMFLOW_SCHEMA: 'other' };
      const { status, stdout, stderr } = project.run('check job.json --json', env);
      expect([status, stderr]).to.eql([0, '']);
      expect(JSON.parse(stdout)).to.eql({ ok: true, errors: 0, warnings: 0, findings: [], failures: [] });
    });

    itAtFullSize('refuses a missing store, a newer schema, and options that lack --store', async () => {
      const empty = await project.newLocation(kind);
      const missing = run([JOB], '', { STEMFLOW_STORE: empty });
      expect(missing).to.include({ status: 2, stdout: '' });
      expect(missing.stderr).to.match(/does not exist|has no store/);
      expect(existsSync(empty)).to.equal(false);
      expect(run([JOB], '', { STEMFLOW_STORE: '' })).to.include({ status: 2, stdout: '' });
      expect(project.run('check next.cjs -s tokens.cjs').stderr).to.include('--setup needs --store');

      await exec(`UPDATE ${table(isSqlite ? 'schema' : 'schema_version')} SET version = 99`);
      const { status, stdout } = run([JOB], '--json');
      const { ok, store, failures } = JSON.parse(stdout);
      expect([status, ok, store]).to.eql([2, false, null]);
      expect(failures[0].message).to.match(/newer schema 99.*Upgrade/);
    });

    itAtFullSize('leaves the store alone while a definition has errors', () => {
      const { status, stdout, stderr } = run([{ ...JOB, initialState: 'nowhere' }]);
      expect(status).to.equal(1);
      expect(stdout).to.include('[unknown_state]').and.not.include('Checked');
      expect(stderr).to.include('the store was not checked');
    });

    it('fails for a workflow that no file has, unless it is ignored', async () => {
      await project.started('a');
      expect(check([PARCEL])).to.deep.include({ status: 1, checked: 1, found: ['unknown_workflow job: a'] });
      expect(check([PARCEL], {}, '--ignore job --ignore other')).to.deep.include({
        status: 0,
        checked: 0,
        found: [],
      });
    });

    itAtFullSize("needs a flow's services only if the store has executions of it", async () => {
      const unlinked = { ...BATCH, route: [['stage', 'missing']] };
      expect(check([JOB, unlinked]).status).to.equal(0);
      const { status, stderr } = run([JOB, unlinked], '', await fixture(2));
      expect(status).to.equal(2);
      expect(stderr).to.include('batch lacks services');
    });

    itAtFullSize("reads queued payloads with the setup's classes, and minds their version", async () => {
      await (await project.started('a')).enqueue('work', { price: {} });
      await (await project.started('b')).enqueue('close');
      const types = '"types":[{"path":["payload","price"],"type":"class","name":"Money"}]';
      await exec(`UPDATE ${table('inbox')} SET message = replace(message, '{"price":{}}', '{"price":{}},${types}')`);
      await exec(
        `UPDATE ${table('inbox')} SET message = replace(message, '"version":1', '"version":2') WHERE message LIKE '%close%'`,
      );
      expect(check([JOB]).found).to.eql(['unreadable_value job: a', 'newer_version job: b']);
      expect(check([JOB], { MONEY: '1' }).found).to.eql(['newer_version job: b']);
    });

    itAtFullSize('finds a missing packet, and warns of an invocation that a migration drops', async () => {
      const env = await fixture(2);
      const ofBatch = `SELECT uuid FROM ${table('invocations')} WHERE workflow = 'batch'`;
      await exec(`DELETE FROM ${table('packets')} WHERE batch > 0 AND invocation IN (${ofBatch})`, env.STEMFLOW_STORE);
      const dropped = withRoute(UNGUARDED, undefined, { version: 2, migrations: { 1: 'dropInvocations' } });
      expect(check([TRIP, dropped, ...WORKFLOWS.slice(2)], env).found).to.have.members([
        'damaged batch: batch',
        'invocation_dropped unguarded: parked',
        'invoke_gone unguarded: parked',
      ]);
    });

    itAtFullSize('bounds the causes and the samples, and still counts every execution', async () => {
      const ids = Array.from({ length: 450 }, (_, index) => `s${index}`);
      for (const [index, to] of ids.entries())
        await project.started(to, { does: 'move', to, filler: 'x'.repeat(index % 100 < 3 ? 700_000 : 0) });
      const { checked, findings } = check([{ ...JOB, version: 2, migrations: { 1: 'obey' } }]);
      expect([checked, findings.length]).to.eql([450, 21]);
      expect(findings[0]).to.include({ executions: 430, message: 'Further causes of this kind.' });
      expect(findings[0].samples).to.have.length(5);
    });

    if (isSqlite) {
      itAtFullSize('reads what a killed process left in the WAL, and copies none of it to the file', async () => {
        await project.started('a');
        const copy = project.path('copy #1?.db');
        for (const suffix of ['', '-wal'])
          project.node(['-e', 'fs.copyFileSync(...process.argv.slice(1))', project.location + suffix, copy + suffix]);
        const contents = () => [readFileSync(copy), readFileSync(`${copy}-wal`)];
        const before = contents();
        expect(check([JOB], { STEMFLOW_STORE: copy })).to.include({ status: 0, checked: 1 });
        expect(contents()).to.eql(before);
      });
    }
  });
}
