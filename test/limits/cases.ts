// Inputs at and far beyond each limit. A case gives its result or throws, and what it says must match its pattern.
import { Engine, loadSpec, ManualClock, validate } from 'stemflow';
import { container } from 'tsyringe';

const MILLION = 1_000_000;
const times = (count, make) => Array.from({ length: count }, (_, n) => make(n));
const keyed = (count, make) => Object.fromEntries(times(count, (n) => [`s${n}`, make(n)]));
const doubled = (seed, grow) => times(40, Number).reduce(grow, seed);

const machine = (states, more = {}) => ({ id: 'm', profile: 'fsm', initialState: 's0', states, ...more });
const flow = (route, more = {}) => ({ id: 'f', profile: 'flow', route, ...more });
export const jsonUi = (ui) => `{"id":"m","profile":"fsm","initialState":"s0",\n"states":{"s0":{"ui":${ui}}}}`;
export const yamlUi = (ui) => `id: m\nprofile: fsm\ninitialState: s0\nstates:\n s0:\n  ui: ${ui}`;
export const listOf = (count, item) => `[${`${item},`.repeat(count - 1)}${item}]`;

const sizeOfUi = (text) => () => {
  const { ui } = loadSpec(text()).states.s0 as any;
  return `read ${ui.length ?? Object.keys(ui).length}`;
};
const verdictOn = (spec) => () => {
  const verdict = validate(spec());
  return verdict.ok ? 'valid' : verdict.problems.map(({ message }) => message).join('\n');
};

function engineWith(handlers, options = {}) {
  const services = container.createChildContainer();
  for (const [name, useValue] of Object.entries(handlers)) services.register(name, { useValue });
  return new Engine({ tenantId: 'acme', container: services, ...options });
}

async function errorOfEvent(spec, handlers) {
  const engine = engineWith(handlers);
  const { error } = await engine.handleEvent((await engine.init(spec)).runtime, 'go');
  return error.message;
}

const TOO_DEEP = /nestingLimit/;
const TOO_LARGE = /sizeLimit/;
const TOO_MANY_PROBLEMS = /more problems than can be listed within sizeLimit/;

type Case = [run: () => unknown, outcome: RegExp];

const FILES: Record<string, Case> = {
  'JSON that is a million closed [': [sizeOfUi(() => jsonUi('['.repeat(MILLION) + ']'.repeat(MILLION))), TOO_DEEP],
  'JSON that is a million {': [sizeOfUi(() => jsonUi('{"a":'.repeat(MILLION))), TOO_DEEP],
  'YAML that is a million [': [sizeOfUi(() => yamlUi('['.repeat(MILLION))), TOO_DEEP],
  'YAML that is 300,000 [': [sizeOfUi(() => yamlUi('['.repeat(300_000))), TOO_DEEP],
  'YAML that is a million {': [sizeOfUi(() => yamlUi('{'.repeat(MILLION))), TOO_DEEP],
  'YAML that is a million dashes': [sizeOfUi(() => yamlUi(`\n  ${'- '.repeat(MILLION)}`)), TOO_DEEP],
  'YAML that comes back from 4,900 dashes': [sizeOfUi(() => yamlUi(`\n  ${'- '.repeat(4900)}a\nb: 1`)), TOO_DEEP],
  'YAML that is a million ?': [sizeOfUi(() => '? '.repeat(MILLION)), TOO_DEEP],
  'YAML that is indented 4,000 times': [sizeOfUi(() => times(4000, (n) => `${' '.repeat(n)}a:\n`).join('')), TOO_DEEP],

  'JSON with two million numbers': [sizeOfUi(() => jsonUi(listOf(2 * MILLION, 1))), /^read 2000000$/],
  'JSON with 10 MB of numbers': [sizeOfUi(() => jsonUi(listOf(4_990_000, 1))), /^read 4990000$/],
  'JSON with 10 MB of objects': [sizeOfUi(() => jsonUi(listOf(3_300_000, '{}'))), /^read 3300000$/],
  'JSON with a million pairs': [sizeOfUi(() => jsonUi(listOf(MILLION, '{"a":1}'))), /^read 1000000$/],
  'JSON with 500,000 keys': [sizeOfUi(() => jsonUi(JSON.stringify(keyed(500_000, Number)))), /^read 500000$/],
  'JSON with a text of 9 MB': [sizeOfUi(() => jsonUi(`"${'a'.repeat(9 * MILLION)}"`)), /^read 9000000$/],
  'JSON with 9 MB of escapes': [sizeOfUi(() => jsonUi(`/**/"${'\\n'.repeat(4_500_000)}"`)), /^read 4500000$/],
  'JSON with a million comments': [sizeOfUi(() => jsonUi(`${'// a\n'.repeat(MILLION)}[1]`)), /^read 1$/],
  'YAML with two million numbers': [sizeOfUi(() => yamlUi(listOf(2 * MILLION, 1))), /^read 2000000$/],
  'YAML with a list of a million lines': [sizeOfUi(() => yamlUi('\n  - a'.repeat(MILLION))), /^read 1000000$/],
  'YAML with nine million line ends': [sizeOfUi(() => yamlUi(`[1]${'\r'.repeat(9 * MILLION)}`)), /^read 1$/],
  'YAML with a block of a million lines': [sizeOfUi(() => yamlUi(`|${'\n   a'.repeat(MILLION)}`)), /^read 2000000$/],
  'YAML with a block of nine million lines': [sizeOfUi(() => yamlUi(`|${'\n'.repeat(9 * MILLION)}   a`)), TOO_LARGE],
  'YAML with 500,000 anchors': [sizeOfUi(() => yamlUi(`[${times(500_000, (n) => `&a${n} 1`)}]`)), /^read 500000$/],
  'YAML with a million aliases': [sizeOfUi(() => yamlUi(`[&a 1, ${listOf(MILLION, '*a')}]`)), /aliases expand/],
  'YAML with many aliases of a long text': [
    sizeOfUi(() => yamlUi(`[&a ${'a'.repeat(MILLION)}, ${listOf(50_000, '*a')}]`)),
    TOO_LARGE,
  ],
  'YAML with a million tags': [sizeOfUi(() => yamlUi(listOf(MILLION, '!!int 1'))), /line 6: .*sizeLimit/],
  'a text of 100 MB': [sizeOfUi(() => ' '.repeat(100 * MILLION)), TOO_LARGE],

  'a syntax error after two million numbers': [
    sizeOfUi(() => jsonUi(`[${listOf(2 * MILLION, 1)},\ntru]`)),
    /line 3: JSON has no value 'tru'/,
  ],
  'a million syntax errors': [sizeOfUi(() => jsonUi(listOf(MILLION, 'tru'))), /line 2: JSON has no value 'tru'/],
  '390,000 stray brackets': [sizeOfUi(() => ']'.repeat(390_000)), /line 1: Unexpected/],
  'a million documents': [sizeOfUi(() => '---\n'.repeat(MILLION)), /line 2: a spec file holds one document/],
  'two million problems': [sizeOfUi(() => JSON.stringify(flow(times(2 * MILLION, () => 1)))), TOO_MANY_PROBLEMS],
  'two million names': [sizeOfUi(() => yamlUi(`[1]\n  entry: ${listOf(2 * MILLION, 'a')}`)), /^read 1$/],
  '100,000 states': [sizeOfUi(() => JSON.stringify(machine(keyed(100_000, () => ({ ui: [1] }))))), /^read 1$/],
};

const OBJECTS: Record<string, Case> = {
  'a list that doubles 40 times': [verdictOn(() => machine({ s0: { ui: doubled([], (b) => [b, b]) } })), TOO_LARGE],
  'an object that doubles 40 times': [
    verdictOn(() => machine({ s0: { ui: doubled({}, (b) => ({ a: b, b })) } })),
    TOO_LARGE,
  ],
  'a route that doubles 40 times': [
    verdictOn(() =>
      flow(
        doubled([], (b) => ['switch', 'k', { a: b, b }]),
        { routing: { k: 'k' } },
      ),
    ),
    TOO_LARGE,
  ],
  'a long key that is shared': [
    verdictOn(() => machine({ s0: { ui: Array(100_000).fill({ ['k'.repeat(MILLION)]: 1 }) } })),
    TOO_LARGE,
  ],
  'data a million levels deep': [
    verdictOn(() => machine({ s0: { ui: times(MILLION, Number).reduce((inner) => [inner], []) } })),
    TOO_DEEP,
  ],
  'a list of a billion holes': [verdictOn(() => machine({ s0: { ui: Array(1e9) } })), TOO_MANY_PROBLEMS],
  'states 100,000 levels deep': [
    verdictOn(() => machine(keyed(100_000, (n) => ({ parent: n ? `s${n - 1}` : undefined, initial: `s${n + 1}` })))),
    TOO_DEEP,
  ],
  '100,000 parents in a cycle': [
    verdictOn(() => machine(keyed(100_000, (n) => ({ parent: `s${(n + 1) % 100_000}`, initial: 's0' })))),
    TOO_MANY_PROBLEMS,
  ],
  '50,000 misspelt states': [
    verdictOn(() => machine(keyed(50_000, (n) => ({ always: { to: `z${n}` } })))),
    /no state 'z0'. Did you mean 's0'\?[^]*no state 'z49999'/,
  ],
  'a transition into 50,000 regions': [
    verdictOn(() => {
      const regions = times(50_000, (n) => `r${n}`);
      const states = Object.fromEntries(regions.map((name) => [name, { parent: 's0' }]));
      return machine({ s0: { type: 'parallel' }, ...states }, { transitions: { go: { to: regions } } });
    }),
    /^valid$/,
  ],
};

const RUNS: Record<string, Case> = {
  'eventless transitions for ever': [
    () =>
      errorOfEvent(
        machine(
          { s0: {}, s1: { always: { to: 's2' } }, s2: { always: { to: 's1' } } },
          { transitions: { go: { to: 's1' } } },
        ),
        {},
      ),
    /transitionLimit/,
  ],
  'an event that raises itself a thousand times': [
    () =>
      errorOfEvent(machine({ s0: {} }, { transitions: { go: { action: 'again' } } }), {
        again: (_, step) => void times(1000, () => step.raise('go')),
      }),
    /transitionLimit/,
  ],
  'a goto for ever': [() => jumpForEver((n) => n), /jumpLimit/],
  'a goto for ever through an async stage': [() => jumpForEver(async (n) => n), /jumpLimit/],
  '200,000 sends to a busy actor': [
    async () => {
      const spec = machine({ s0: {} }, { transitions: { go: { action: 'hang' } } });
      const actor = await engineWith({ hang: () => new Promise(() => undefined) }).spawn(spec);
      return (await times(200_000, () => actor.send('go')).at(-1)).error.message;
    },
    /mailboxLimit/,
  ],
  '300,000 events in one history': [
    () => {
      const engine = engineWith({}, { clock: new ManualClock() }).sync;
      let { runtime } = engine.init(machine({ s0: {} }, { transitions: { go: { to: 's0' } } }));
      for (let n = 0; n < 300_000; n++) ({ runtime } = engine.handleEvent(runtime, 'go'));
      return `kept ${runtime.history.length}`;
    },
    /^kept 100$/,
  ],
};

function jumpForEver(work) {
  const route = [
    ['goto_point', 'top'],
    ['stage', 'work'],
    ['goto', 'back', { to: 'top', if: 'always' }],
  ];
  return engineWith({ work, always: () => true })
    .flow(flow(route))
    .call(0);
}

export const CASES = { loadSpec: FILES, validate: OBJECTS, 'an engine': RUNS };
