import { expect } from 'chai';
import { DefinitionError, Flow, Registry, Workflow, WorkflowError } from 'stemflow';

const flow = (id) => ({ id, profile: 'flow', route: [] });

describe("a registry's definitions", () => {
  it('are listed in order and found by handle, however often they are registered', () => {
    const [a, b] = [flow('a'), flow('__proto__')];
    const registry = new Registry().register(a, b).register(a);
    expect(registry.definitions()).to.have.ordered.members([a, b]);
    expect(registry.definitionFor('__proto__')).to.equal(b);
    expect(registry.definitionFor('constructor')).to.equal(undefined);
  });

  it('are added all or none', () => {
    const registry = new Registry();
    expect(() => registry.register(flow('a'), flow('a'))).to.throw(WorkflowError, 'already taken');
    expect(() => registry.register(flow('a'), { id: 'b' })).to.throw(DefinitionError);
    expect(registry.definitions()).to.deep.equal([]);
  });

  it('are discovered by prefix, each once, among other exports', () => {
    abstract class Base extends Workflow {}
    @Flow({ id: 'shop.a', route: [] })
    class A extends Base {}
    const exported = { Base, A, default: A, b: flow('shop.b'), c: flow('c'), none: null, other: { id: 'shop.x' } };
    expect(new Registry().discover(exported, { prefix: 'shop.' })).to.deep.equal(['shop.a', 'shop.b']);
    expect(() => new Registry().discover(Promise.resolve(exported))).to.throw("a module's exports");
  });

  it('are asked each time whether they are enabled', () => {
    let isOn = true;
    @Flow({ id: 'a', route: [], enabled: () => isOn })
    class A extends Workflow {}
    const registry = new Registry().register(A, flow('b'));
    expect(['a', 'b', 'c'].map((handle) => registry.enabled(handle))).to.deep.equal([true, true, false]);
    isOn = false;
    expect(registry.enabled('a')).to.equal(false);
    expect(() => registry.ensureInstance('x', 'a')).to.throw('not enabled');
  });

  it('are suggested for a misspelt handle', () => {
    expect(() => new Registry().register(flow('triage')).ensureInstance('x', 'triag')).to.throw("mean 'triage'?");
  });

  it('cannot be given to a registry with bad options', () => {
    for (const options of [{ engin: 1 }, { engine: {} }, { configure: 'x' }]) {
      expect(() => new Registry(options)).to.throw(WorkflowError);
    }
  });
});
