import { Type } from 'class-transformer';
import { Allow, IsOptional, ValidateNested } from 'class-validator';
import { Runner } from 'stemflow';
import { SqliteStore } from 'stemflow/sqlite';
import { engineWith } from '../support/checkpoint-rig';

// Takes each huge value through each walk over users' values, and prints how that ended.

const repeat = (times, wrap, seed: unknown = 1) => Array.from({ length: times }).reduce(wrap, seed);

class Tree {
  @Allow() value;
  @IsOptional() @ValidateNested({ each: true }) @Type(() => Tree) children;
}

const SHAPES = {
  'doubling lists': () => ({ value: repeat(40, (b) => [b, b]) }),
  'doubling maps': () => ({ value: repeat(40, (b) => new Map().set(1, b).set(2, b), new Date(0)) }),
  'doubling nested classes': () => repeat(40, (b) => ({ children: [b, b] }), {}),
  deep: () => ({ value: repeat(100_000, (b) => [b]) }),
  holes: () => ({ value: new Array(2 ** 32 - 1) }),
  wide: () => ({ value: Object.fromEntries(Array.from({ length: 60_000 }, (_, index) => [`k${index}`, index])) }),
};

const MACHINE = {
  id: 'machine',
  profile: 'fsm',
  initialState: 'a',
  states: { a: {} },
  transitions: { checked: { payload: 'Tree' }, free: {} },
};
const wizard = (one) => ({ id: 'wizard', profile: 'stepwise', states: { one, two: {} } });

async function main() {
  const [engine, freezing] = [false, true].map((freeze) => engineWith({ Tree }, { freeze }));
  const start = (spec, context = {}) => engine.sync.init(spec, { context }).runtime;
  const runner = await Runner.open({ engine, store: new SqliteStore(':memory:'), workflows: [MACHINE] });
  const execution = runner.execution(MACHINE);
  await execution.start();
  const empty = engine.checkpoint(start(MACHINE));

  const walks = {
    freeze: (context) => freezing.sync.init(MACHINE, { context }),
    checkpoint: (context) => engine.checkpoint(start(MACHINE, context)),
    restore: (context) => freezing.restore(MACHINE, { ...empty, context }),
    payload: (payload) => engine.handleEvent(start(MACHINE), 'checked', payload),
    form: (payload) => engine.handleEvent(start(wizard({ payload: 'Tree' })), 'next', payload),
    input: (payload) => engine.handleEvent(start(wizard({})), 'next', payload),
    send: (payload) => execution.send('free', payload, { idempotencyKey: crypto.randomUUID() }),
  };
  const withContext = (text) => JSON.stringify(empty).replace('"context":{}', `"context":{"value":${text}}`);
  const cases = {
    'open brackets': () => freezing.restore(MACHINE, '['.repeat(1e6)),
    'closed brackets': () => freezing.restore(MACHINE, withContext('['.repeat(4.9e6) + ']'.repeat(4.9e6))),
    'brackets in a text': () => freezing.restore(MACHINE, withContext(JSON.stringify('"' + '['.repeat(1e6)))),
    'repeated notes': () => {
      const note = { path: ['context', ...Array(1e5).fill(0)], type: 'Date' };
      return engine.restore(MACHINE, { ...empty, types: Array(1e6).fill(note) });
    },
    'unknown fields': () => walks.payload(SHAPES.wide().value),
    'a long key over a long list': () => walks.send({ ['k'.repeat(1e6)]: Array(1e5).fill(0), at: new Date(0) }),
  };
  for (const [shape, make] of Object.entries(SHAPES))
    for (const [name, walk] of Object.entries(walks)) cases[`${shape}: ${name}`] = () => walk(make());

  const outcomes = {};
  for (const [name, run] of Object.entries(cases)) {
    const { error } = await Promise.resolve()
      .then(run)
      .catch((error) => ({ error }));
    outcomes[name] = error
      ? (/sizeLimit|deeper|should not exist|not JSON/.exec(error.message)?.[0] ?? error.stack)
      : 'ok';
  }
  await runner.close();
  console.log(JSON.stringify(outcomes));
}

void main();
