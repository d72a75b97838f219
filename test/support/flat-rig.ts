import { expect } from 'chai';
import { Engine } from 'stemflow';
import { container } from 'tsyringe';

const MODES = ['engine.sync', 'plain handlers', 'async handlers'];

function deferred(handler) {
  return async (...args) => {
    await new Promise(setImmediate);
    return handler(...args);
  };
}

/**
 * Starts a machine that is written as data, in the state `a`. `code` holds its handlers, and `classes` its payload
 * classes. `send` goes on from the runtime that the last event left; `calls` lists the handlers that have run.
 */
export async function startRig(
  { states = {}, events = {}, code = {}, classes = {}, context = {}, options = {}, start = {}, ...rest },
  mode = 'plain handlers',
) {
  const calls = [];
  const services = container.createChildContainer();
  for (const [name, handler] of Object.entries(code)) {
    const logged = (...args) => (calls.push(name), handler(...args));
    services.register(name, { useValue: mode === 'async handlers' ? deferred(logged) : logged });
  }
  for (const [name, type] of Object.entries(classes)) services.register(name, { useValue: type });

  const engine = new Engine({ container: services, freeze: true, tenantId: 'acme', ...options });
  const face = mode === 'engine.sync' ? engine.sync : engine;
  const spec = {
    id: 'rig',
    profile: 'fsm',
    initialState: 'a',
    states: { a: {}, b: {}, c: {}, ...states },
    transitions: events,
    ...rest,
  };
  const started = await face.init(spec, { context, ...start });
  const rig = {
    engine,
    face,
    spec,
    calls,
    started,
    runtime: started.runtime,
    async send(event, payload?) {
      const outcome = face.handleEvent(rig.runtime, event, payload);
      expect(outcome instanceof Promise).to.equal(face === engine);
      const result = await outcome;
      rig.runtime = result.runtime;
      return result;
    },
  };
  return rig;
}

/** Declares the same tests for each way in which an event can run. */
export function inEveryMode(title, declare) {
  for (const mode of MODES) describe(`${title} (${mode})`, () => declare((setup) => startRig(setup, mode)));
}

/** Handlers that do nothing but show in `calls`. */
export function idle(...names) {
  return Object.fromEntries(names.map((name) => [name, () => undefined]));
}

export function boom() {
  throw new Error('boom');
}

/** Asserts that an event failed with `code`, and gives the error. */
export function errorOf(result, code) {
  expect(result.error?.code, result.error?.message ?? result.status).to.equal(code);
  expect(result.status).to.equal('error');
  return result.error;
}
