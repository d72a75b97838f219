import { expect } from 'chai';
import { join } from 'node:path';
import { runCommand } from '../install/run-command';
import { runExample } from '../support/run-example';

describe('npm start', () => {
  // The other tests of the examples load them through the tests' cache, and not with the ts-node command.
  it('prints what the tests of the orders example see', () => {
    expect(runCommand(join(__dirname, '../..'), 'npm', ['start', '--silent'])).to.equal(runExample('orders').stdout);
  });
});
