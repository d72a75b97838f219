import { expect } from 'chai';
import { join } from 'node:path';
import ts from 'typescript';

const FILE = join(__dirname, 'being-edited.ts');

const sourceWith = ({ head = "@Machine({ id: 'order', initial: 'cart' })", member = '', call = '' }) => `
import { Composer, Engine, Event, Flow, Goto, GotoPoint, Machine, PlugWith, Stage, State, Switch, Workflow, type Runtime } from 'stemflow';
interface Cart { total: number }
${head}
class Order extends Workflow<Cart> {
  cart!: State;
  paid!: State;
  pay!: Event;
  again!: GotoPoint;
  isFree(cart: Cart) { return cart.total === 0; }
  price(cart: Cart) { return cart; }
  ${member}
}
declare const engine: Engine, runtime: Runtime<Order>;
${call}`;

const STATES = ['cart', 'paid'];
const METHODS = ['isFree', 'price'];
const COMPONENTS = ['again', ...METHODS];

/** The cursor is at the bar. */
const PLACES: [Parameters<typeof sourceWith>[0], string[]][] = [
  [{ head: "@Machine({ id: 'order', initial: '|' })" }, STATES],
  [{ head: "@Flow({ id: 'order', route: ['price', '|'] })" }, COMPONENTS],
  [{ member: "@Event({ to: '|' }) go!: Event;" }, STATES],
  [{ member: "@Event({ from: ['cart', 'p|'] }) go!: Event;" }, STATES],
  [{ member: "@Event({ if: '|' }) go!: Event;" }, ['isFree']],
  [{ member: "@Event({ action: ['price', '|'] }) go!: Event;" }, METHODS],
  [{ member: "@Event({ transitions: [{ to: 'paid' }, { unless: 'is|' }] }) go!: Event;" }, ['isFree']],
  [{ member: "@Event({ transitions: [{ to: '|' }] }) go!: Event;" }, STATES],
  [{ member: "@State({ timer: { delay: 1, to: '|' } }) late!: State;" }, [...STATES, 'late']],
  [{ member: "@State({ always: [{ if: '|' }] }) late!: State;" }, ['isFree']],
  [{ member: "@State({ entry: '|' }) late!: State;" }, METHODS],
  [{ member: "@State({ triggers: ['|'] }) late!: State;" }, ['enter', 'pay']],
  [{ member: "@State({ route: ['|'] }) late!: State;" }, COMPONENTS],
  [{ member: "@State({ invoke: { route: ['|'] } }) late!: State;" }, COMPONENTS],
  [{ member: "@State({ invoke: [{ route: [], input: '|' }] }) late!: State;" }, METHODS],
  [{ member: "@State({ invoke: { route: ['price'], onDone: { if: '|' } } }) late!: State;" }, ['isFree']],
  [{ member: "@State({ invoke: { route: ['price'], onError: { to: '|' } } }) late!: State;" }, [...STATES, 'late']],
  [{ member: "@Stage({ compensate: '|' }) book() {}" }, [...METHODS, 'book']],
  [{ member: "@Switch({ true: ['|'], false: [] }) fork() { return true; }" }, [...COMPONENTS, 'fork']],
  [{ member: "@Goto({ to: '|' }) loop() { return true; }" }, ['again']],
  [{ member: "@Composer({ flush: '|' }) sum() { return [[], 0]; }" }, [...METHODS, 'sum']],
  [{ call: "engine.handleEvent(runtime, '|');" }, ['pay']],
  [{ call: "runtime.matches('|');" }, STATES],
];

/** Declares a test for each place, under the settings of one of the tsconfig files here. */
export function describeCompletion(settings: string) {
  let text = '';
  let service: ts.LanguageService;

  before(() => {
    const { config } = ts.readConfigFile(join(__dirname, settings), ts.sys.readFile);
    const { options } = ts.parseJsonConfigFileContent(config, ts.sys, __dirname);
    service = ts.createLanguageService({
      // Each edit makes a new checker, which would take in all of Node's types again. No offer depends on them.
      getCompilationSettings: () => ({ ...options, types: [] }),
      getScriptFileNames: () => [FILE],
      getScriptVersion: (file) => (file === FILE ? text : ''),
      getScriptSnapshot: (file) => ts.ScriptSnapshot.fromString(file === FILE ? text : (ts.sys.readFile(file) ?? '')),
      getCurrentDirectory: () => __dirname,
      getDefaultLibFileName: ts.getDefaultLibFilePath,
      fileExists: ts.sys.fileExists,
      readFile: ts.sys.readFile,
    });
  });

  after(() => service.dispose());

  function completionsIn(parts: Parameters<typeof sourceWith>[0]) {
    const source = sourceWith(parts);
    text = source.replace('|', '');
    return service.getCompletionsAtPosition(FILE, source.indexOf('|'), {})?.entries.map(({ name }) => name);
  }

  for (const [parts, names] of PLACES) {
    it(`offers ${names.join(', ')} in ${Object.values(parts)[0]}`, () => {
      expect(completionsIn(parts)).to.have.members(names);
    });
  }

  it('offers the names of options', () => {
    expect(completionsIn({ member: '@Event({ | }) go!: Event;' })).to.include.members(['from', 'to', 'if', 'payload']);
  });

  it("offers a class decorator's options", () => {
    expect(completionsIn({ head: "@Machine({ id: 'order', | })" })).to.include.members(['initial', 'inject']);
  });

  it("offers a switch's missing branches", () => {
    const member = "@Switch({ small: [], | }) size(cart: Cart) { return cart.total > 9 ? 'large' : 'small'; }";
    expect(completionsIn({ member })).to.deep.equal(['large']);
  });
}
