import { expect } from 'chai';
import { PASSWORD, sharedPostgres } from '../support/postgres-server';
import { runExample } from '../support/run-example';
import { itAtFullSize } from '../support/size';

const ALL_PAID = [1, 2, 3, 4, 5, 6].map((number) => `  o-${number} paid: handled submit, pay; 0 queued\n`).join('');

function runWithStore(location: string | undefined, args: string[]) {
  const { env } = process;
  process.env = { ...env, STEMFLOW_STORE: location };
  try {
    return runExample('durable-orders', args);
  } finally {
    process.env = env;
  }
}

describe('the durable orders example', function () {
  this.timeout(120_000);

  itAtFullSize('resumes on SQLite after a kill in mid-payment, and handles each event once', () => {
    const { status, stdout, stderr } = runExample('durable-orders');
    expect({ status, stderr }).to.eql({ status: 0, stderr: '' });
    const [before, after] = stdout.split('Worker 2 resumes');
    expect(before).to.include('Worker 1 ended by SIGKILL');
    expect(before.match(/ paid: /g)).to.have.length(2);
    const [, cutOff] = /(o-\d) unpaid: handled submit; 1 queued/.exec(before);
    expect(after).to.include(`shop-${cutOff}: a repeat, not charged again`);
    expect(after).to.include(`The bank made 6 charges. The file holds:\n${ALL_PAID}`);
  });

  itAtFullSize('shares the orders between two workers on PostgreSQL, and can be run again', async () => {
    const url = await (await sharedPostgres()).newDatabase();
    const runs = [runWithStore(undefined, ['postgres', url]), runWithStore(url, ['postgres'])];
    for (const { status, stdout, stderr } of runs) {
      expect({ status, stderr }).to.eql({ status: 0, stderr: '' });
      expect(stdout).to.include('worker 1 asks').and.include('worker 2 asks').and.not.include(PASSWORD);
      expect(stdout).to.include(`The bank made 6 charges. The database holds:\n${ALL_PAID}`);
    }
  });

  it('has no default for the URL', () => {
    const { status, stderr } = runWithStore(undefined, ['postgres']);
    expect(status).to.equal(1);
    expect(stderr).to.include('a postgres:// URL, here or in STEMFLOW_STORE');
  });

  it('leaves a file that exists alone', () => {
    expect(runExample('durable-orders', ['sqlite', __filename]).stderr).to.include('exists already');
  });
});
