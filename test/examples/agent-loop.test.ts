import { expect } from 'chai';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runExample } from '../support/run-example';

const SHIPPED = readFileSync(join(__dirname, '../../examples/agent-loop/agent.yaml'), 'utf8');

describe('the agent loop example', function () {
  this.timeout(120_000);
  let directory: string;
  before(() => (directory = mkdtempSync(join(tmpdir(), 'stemflow-agent-'))));
  after(() => rmSync(directory, { recursive: true }));

  function runEdited(from: string, to: string) {
    writeFileSync(join(directory, 'agent.yaml'), SHIPPED.replace(from, to));
    return runExample('agent-loop', ['agent.yaml'], { from: directory });
  }

  it('loops until there is an answer or no round is left, keeps notes per agent, and releases each agent once', () => {
    const { status, stdout, stderr } = runExample('agent-loop');
    expect({ status, stderr }).to.deep.equal({ status: 0, stderr: '' });
    const [kettles, mugs, ownNotes, otherNotes, teapot, released] = stdout.split('\n\n');
    expect(kettles.split('\n')).to.deep.equal([
      'To buyer: What do 3 kettles cost?',
      '  price(kettle) -> 49',
      '  multiply(49 3) -> 147',
      '  note(147) -> 147',
      '  = 147',
    ]);
    expect(mugs).to.match(/no such article.*= 24$/s);
    expect(ownNotes).to.match(/^To buyer.*= 147$/s);
    expect(otherNotes).to.match(/^To clerk.*= nothing$/s);
    expect(teapot).to.include('= I gave up after round 4.');
    expect(released).to.equal('Released buyer, notes dropped: 1\nReleased clerk, notes dropped: 0\n');
  });

  it("takes the number of rounds from the user's file", () => {
    expect(runEdited('rounds: 4', 'rounds: 2').stdout).to.include('147\n  = I gave up after round 2.');
  });

  it('waits for each approval, goes on in a new process, and runs no tool that was refused', () => {
    const supervise = (input: string) =>
      runExample('agent-loop', ['agent.db'], { from: directory, script: 'supervise.ts', input });
    const [first, second] = [supervise('y\n'), supervise('perhaps\nYes\nn\n')];
    expect([first.status, first.stderr, second.status, second.stderr]).to.eql([0, '', 0, '']);
    expect(first.stdout.split('\n')).to.eql([
      'To the agent: What do 3 kettles cost?',
      'May I run price(kettle)? Type y or n.',
      '  price(kettle) -> 49',
      'May I run multiply(49 3)? Type y or n.',
      'The agent will wait. Run the same command to go on.',
      '',
    ]);
    expect(second.stdout.split('\n')).to.eql([
      'Going on with: What do 3 kettles cost?',
      '  price(kettle) -> 49',
      'May I run multiply(49 3)? Type y or n.',
      'May I run multiply(49 3)? Type y or n.',
      '  multiply(49 3) -> 147',
      'May I run note(147)? Type y or n.',
      '  note(147) -> refused',
      '  = refused',
      '',
    ]);
  });

  it('reports a misspelt label with a suggestion and no stack trace', () => {
    const { status, stdout, stderr } = runEdited('to: next_round', 'to: next_rond');
    expect({ status, stdout }).to.deep.equal({ status: 1, stdout: '' });
    expect(stderr).to.include("Did you mean 'next_round'?").and.not.include('    at ');
  });
});
