import { expect } from 'chai';
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { diagnosticsOf, type Diagnostic } from './compiler-run';

/** `// error at TEXT: WORDS` asks for one error that starts at TEXT in its line and says WORDS. Other lines have none. */
const EXPECTATION = /\/\/ error at (\S+): (.+)$/;

/** Declares a test for each rejection in the folders, and one a file for all that it must accept. */
export function describeCases(compile: () => { tsc: string; project: string; flags?: string[] }, folders: string[]) {
  let diagnostics: Diagnostic[];
  before(function () {
    this.timeout(300_000);
    const { tsc, project, flags } = compile();
    diagnostics = diagnosticsOf(tsc, project, flags);
  });

  const paths = folders.flatMap((folder) =>
    readdirSync(join(__dirname, folder)).map((file) => join(__dirname, folder, file)),
  );
  const files = paths.map((path) => basename(path));
  it('finds no fault outside the cases', () => {
    expect(diagnostics.filter(({ file }) => !files.includes(basename(file)))).to.deep.equal([]);
  });

  for (const path of paths) {
    const file = basename(path);
    const lines = readFileSync(path, 'utf8').split(/\r?\n/);
    const found = () => diagnostics.filter((each) => basename(each.file) === file);

    describe(file, () => {
      it('accepts every line that is correct', () => {
        const unexpected = found().filter(({ line }) => !EXPECTATION.test(lines[line - 1]));
        expect(unexpected.map(({ line, message }) => `${line}: ${message}`).join('\n')).to.equal('');
      });

      lines.forEach((text, index) => {
        const [, place, words] = EXPECTATION.exec(text) ?? [];
        if (place === undefined) return;
        it(`rejects line ${index + 1} at ${place}: ${words}`, () => {
          const errors = found().filter(({ line }) => line === index + 1);
          const report = errors
            .map(({ column, message }) => `${text.slice(column - 1, column + 19)}… ${message}`)
            .join('\n');
          expect(errors.length, report).to.equal(1);
          expect(text.startsWith(place, errors[0].column - 1), report).to.equal(true);
          expect(errors[0].message.includes(words), report).to.equal(true);
        });
      });
    });
  }
}
