import { expect } from 'chai';
import { once } from 'node:events';
import { within } from '../support/wait';
import { linesOf, Project } from './project';
import { ECHO } from './samples';

const HALVE = {
  'halve.yaml': 'id: halve\nprofile: flow\nroute: [stage, halve]',
  'setup.cjs': `module.exports = (container) => container.registerInstance('halve', async (n) => {
    if (n % 2) throw new Error('odd');
    return n / 2;
  });`,
};

describe('stemflow run, on a flow', () => {
  const echo = (input: string | Buffer, more = '') =>
    new Project({ 'echo.json': ECHO }).stemflow(`run echo.json${more}`, input);

  it('keeps packets that are falsy', () => {
    expect(echo('0\n""\nfalse\nnull\n').stdout).to.equal('0\n""\nfalse\nnull\n');
  });

  it('stops at a failed packet, or goes past it with --keep-going', () => {
    const project = new Project(HALVE);
    const stopped = project.stemflow('run halve.yaml -s setup.cjs', '2\n3\n4');
    expect(stopped).to.include({ status: 1, stdout: '1\n' });
    expect(stopped.stderr).to.match(/halve.*odd.*The packet: 3\n$/);
    expect(project.stemflow('run halve.yaml -s setup.cjs -k', '2\n3\n{oops\n4')).to.include({
      status: 1,
      stdout: '1\n2\n',
    });
  });

  it('prints the results from before a line that is not JSON', () => {
    const { status, stdout, stderr } = new Project(HALVE).stemflow('run halve.yaml -s setup.cjs', '2\n4\nsix\n8');
    expect([status, stdout]).to.eql([1, '1\n2\n']);
    expect(stderr).to.include('stdin:3: this is not JSON');
  });

  it('does not quote a line that it cannot read, which may hold a secret', () => {
    const { stderr } = echo('{"password":tulip}\ntulip\n{"card":4242424242424242421}', ' -k');
    expect(stderr).to.match(/stdin:1: .*not JSON.*\n.*stdin:2: .*not JSON.*\n.*stdin:3: .*at position 8/);
    expect(stderr).not.to.match(/tulip|4242/);
  });

  const TEXT = '"café"\n\n"a\u2028b 🎉"';
  const FORMS = {
    'a byte-order mark and CRLF': Buffer.from(`\uFEFF${TEXT.replaceAll('\n', '\r\n')}`),
    'CR alone': Buffer.from(TEXT.replaceAll('\n', '\r')),
    'UTF-16LE': Buffer.from(`\uFEFF${TEXT}`, 'utf16le'),
    'UTF-16BE with no mark': Buffer.from(TEXT, 'utf16le').swap16(),
  };
  for (const [name, bytes] of Object.entries(FORMS)) {
    it(`reads ${name}`, () => expect(linesOf(echo(bytes).stdout)).to.eql(['café', 'a\u2028b 🎉']));
  }

  it('reads a line that is longer than a chunk of input', () => {
    const long = 'é🎉'.repeat(50_000);
    expect(linesOf(echo(`"${long}"\n1`).stdout)).to.eql([long, 1]);
  });

  it('refuses what it would misread, by line', () => {
    const input = Buffer.from('"café"\n{"id":9007199254740993}\n{\n["9007199254740993",0.12345678901234567]', 'latin1');
    const { stdout, stderr } = echo(input, ' -k');
    expect(linesOf(stdout)).to.have.length(1);
    expect(stderr).to.match(
      /stdin:1: .*UTF-8.*\n.*stdin:2: .*Put it in quotes.*\n.*stdin:3: expected one whole JSON value/,
    );
  });

  it('names a Markdown fence and a comment', () => {
    expect(echo('```jsonl\n// today\n1', ' -k').stderr).to.match(/stdin:1: .*fence.*\n.*stdin:2: .*no comments/);
  });

  it('refuses the options of a machine', () => {
    expect(echo('', ' --save a.json').stderr).to.include('a flow takes no --save');
  });

  it('ends quietly when its reader leaves, though more input may come', async () => {
    const child = new Project({ 'echo.json': ECHO }).start('run echo.json');
    let stderr = '';
    child.stderr.on('data', (text) => (stderr += text));
    child.stdin.write('1\n');
    await within(once(child.stdout, 'data'), 'the first output');
    await within(once(child.stdout.destroy(), 'close'), 'the pipe to close');
    child.stdin.write('2\n');
    const [status] = await within(once(child, 'close'), 'the command to end');
    expect([status, stderr]).to.eql([0, '']);
  });
});
