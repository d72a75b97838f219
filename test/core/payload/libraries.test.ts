import { expect } from 'chai';
import { buildSync } from 'esbuild';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';

const ROOT = join(__dirname, '../../..');

/** Bundles and runs a program that links a workflow with a payload class, and sends it the text '7'. */
function outputOf(prelude, options = {}) {
  const contents = `
    const { Engine } = require('stemflow');
    const { container } = require('tsyringe');
    ${prelude}
    class Form {}
    require('class-transformer').Type(() => Number)(Form.prototype, 'age');
    require('class-validator').IsInt()(Form.prototype, 'age');
    container.register('Form', { useValue: Form });
    const spec = { id: 'w', profile: 'fsm', initialState: 'a', states: { a: {} }, transitions: { go: { payload: 'Form' } } };
    const { sync } = new Engine({ tenantId: 'acme' });
    try {
      console.log(sync.handleEvent(sync.init(spec).runtime, 'go', { age: '7' }).status);
    } catch (error) {
      console.log(error.code, error.message);
    }`;
  const stdin = { contents, resolveDir: ROOT };
  const { outputFiles } = buildSync({ stdin, bundle: true, platform: 'node', write: false, ...options });
  return execFileSync(process.execPath, [], { input: outputFiles[0].text, encoding: 'utf8' });
}

describe('the payload libraries', () => {
  it('are understood in a bundle that takes their ES module builds', () => {
    expect(outputOf('', { mainFields: ['module', 'main'] })).to.equal('ok\n');
  });

  for (const [name, change] of Object.entries({
    'class-validator': `require('class-validator/cjs/validation/ValidationExecutor').ValidationExecutor.prototype.execute = () => {};`,
    'class-transformer': `require('class-transformer/cjs/storage').defaultMetadataStorage.findTypeMetadata = () => {};`,
  })) {
    it(`stop a workflow from linking if ${name} has changed inside`, () => {
      expect(outputOf(change)).to.match(RegExp(`^invalid_definition[^]*Install ${name}@`));
    });
  }
});
