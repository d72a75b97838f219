import { expect } from 'chai';
import { ESLint } from 'eslint';
import { join } from 'node:path';

describe('the lint rules for imports', () => {
  const eslint = new ESLint({
    cwd: join(__dirname, '..'),
    // The rules need no types, and building them takes most of a lint's time.
    overrideConfig: { languageOptions: { parserOptions: { projectService: false } } },
    ruleFilter: ({ ruleId }) => ruleId.startsWith('stemflow/'),
  });

  async function objections(file: string, code: string): Promise<string[]> {
    const [{ messages }] = await eslint.lintText(code, { filePath: `lib/${file}` });
    return messages.map(({ message }) => message);
  }

  const refused = [
    ['definition/check/a.ts', "import { a } from '../../dsl/a';", 'definition may not import dsl'],
    ['pipeline/a.ts', "import type { A } from '../engine/a';", 'pipeline may not import engine'],
    ['compiler/a.ts', "type A = import('../dsl/a').A;", 'compiler may not import dsl'],
    ['engine/a.ts', "export * from '../diagram';", 'engine may not import diagram'],
    ['engine/a.ts', "import { a } from '..';", 'engine may not import index'],
    ['durable/a.ts', "import { a } from './sqlite/a';", 'durable may not import durable/sqlite'],
    ['durable/sqlite/a.ts', "import('../postgres');", 'durable/sqlite may not import durable/postgres'],
    ['index.ts', "export { a } from './durable/postgres';", 'index may not import durable/postgres'],
    ['durable/a.ts', "require('pg');", 'durable may not import pg'],
    ['definition/a.ts', "import { readFile } from 'node:fs/promises';", 'definition may not import fs'],
    ['engine/a.ts', "process.getBuiltinModule('fs');", 'engine may not import fs'],
    ['core/a.ts', "import { a } from '../checkpoint';", 'core may not import checkpoint'],
    ['checkpoint/a.ts', "import { a } from '../drivers/a';", 'checkpoint may not import drivers'],
    ['drivers/a.ts', "import { a } from '../engine/a';", 'drivers may not import engine'],
    ['durable/a.ts', "import { a } from '../core/macrostep/draft';", 'only through core/index.ts'],
    ['drivers/a.ts', "import { a } from '../checkpoint/fit';", 'only through checkpoint/index.ts'],
    ['core/core.ts', "import { a } from './scope';", 'core/core.ts → core/scope.ts → core/core.ts'],
    ['core/run-mode.ts', "import type { A } from './macrostep/draft';", 'These files import each other'],
    ['extras/a.ts', "import { a } from '../definition/a';", 'Say what extras may import'],
  ];
  for (const [file, code, message] of refused) {
    it(`refuses ${code} in ${file}`, async () => {
      expect(await objections(file, code))
        .to.have.lengthOf(1)
        .and.have.property('0')
        .that.includes(message);
    });
  }

  it('allows imports that run the right way', async () => {
    expect(await objections('drivers/actor/a.ts', "import '../../core'; import '../../definition/a';")).to.eql([]);
    expect(await objections('durable/sqlite/a.ts', "import '../sql/rows'; require('libsql');")).to.eql([]);
    expect(await objections('cli/a.ts', "import '../diagram'; import 'node:fs';")).to.eql([]);
  });
});
