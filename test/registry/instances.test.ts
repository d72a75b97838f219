import { expect } from 'chai';
import { DefinitionError, Engine, Flow, Registry, Stage, Workflow } from 'stemflow';
import { container, inject, injectAll } from 'tsyringe';

class Resource {
  disposals = 0;
  dispose() {
    this.disposals++;
  }
}

@Flow({ id: 'work', route: ['show'] })
class Work extends Workflow {
  constructor(
    @inject('own') readonly own,
    @inject('pool') readonly pool,
    @injectAll('plugin') readonly plugins,
  ) {
    super();
  }
  @Stage() show() {
    return { own: this.own, pool: this.pool, plugin: this.plugins[0] };
  }
}

const stageFlow = (name) => ({ id: 'work', profile: 'flow', route: ['stage', name] });
const run = ({ engine, definition }) => engine.flow(definition).call(0);

describe("an agent's instance", () => {
  let registry, engine, configured;
  beforeEach(() => {
    const services = container.createChildContainer();
    services.registerSingleton('pool', Resource).registerSingleton('plugin', Resource);
    configured = [];
    engine = new Engine({ container: services, freeze: true });
    const configure = (child, agentId) => {
      configured.push(agentId);
      child.registerSingleton('own', Resource).register('greet', { useValue: () => agentId });
    };
    registry = new Registry({ engine, configure }).register(Work);
  });

  it('is made on first use, and kept', () => {
    expect(registry.instance('a', 'work')).to.equal(undefined);
    const made = registry.ensureInstance('a', 'work');
    expect(registry.ensureInstance('a', 'work')).to.equal(made);
    expect(registry.instance('a', 'work')).to.equal(made);
    expect(configured).to.deep.equal(['a']);
  });

  it("is released once, without another agent's services or the parent's singletons", async () => {
    const a = await run(registry.ensureInstance('a', 'work'));
    const b = await run(registry.ensureInstance('b', 'work'));
    await Promise.all(['a', 'a', 'never'].map((agent) => registry.releaseInstance(agent, 'work')));
    expect([a.own, b.own, a.pool, a.plugin].map(({ disposals }) => disposals)).to.deep.equal([1, 0, 0, 0]);
    expect(a.pool).to.equal(b.pool);
    expect(registry.instance('a', 'work')).to.equal(undefined);
    expect((await run(registry.ensureInstance('a', 'work'))).own).not.to.equal(a.own);
  });

  it('is released with all others at shutdown', async () => {
    const used = [await run(registry.ensureInstance('a', 'work')), await run(registry.ensureInstance('b', 'work'))];
    await registry.releaseAll();
    expect(used.map(({ own }) => own.disposals)).to.deep.equal([1, 1]);
    expect(registry.instance('b', 'work')).to.equal(undefined);
  });

  it('is swapped for a spec that differs, and not for an equal one', async () => {
    const { own } = await run(registry.ensureInstance('a', 'work'));
    const swapped = registry.ensureInstance('a', 'work', stageFlow('greet'));
    expect([await run(swapped), own.disposals]).to.deep.equal(['a', 1]);
    expect(registry.ensureInstance('a', 'work', stageFlow('greet'))).to.equal(swapped);
    expect(registry.ensureInstance('a', 'work')).to.equal(swapped);
  });

  it('stays when its replacement fails to link', async () => {
    const held = registry.ensureInstance('a', 'work');
    expect(() => registry.ensureInstance('a', 'work', stageFlow('missing'))).to.throw(DefinitionError);
    expect(registry.instance('a', 'work')).to.equal(held);
    expect((await run(held)).own.disposals).to.equal(0);
  });

  it('is shared where the workflow has no routes', async () => {
    registry.register({ id: 'door', profile: 'fsm', initialState: 'shut', states: { shut: {} } });
    const shared = registry.ensureInstance('a', 'door');
    expect(registry.ensureInstance('b', 'door')).to.equal(shared);
    await registry.releaseInstance('a', 'door');
    expect(registry.instance('b', 'door').engine).to.equal(engine);
    expect(configured).to.deep.equal([]);
  });

  it("is heard by the listeners of the registry's engine", async () => {
    const names = [];
    engine.on('stage', ({ name }) => names.push(name));
    await run(registry.ensureInstance('a', 'work'));
    expect(names).to.deep.equal(['show']);
  });
});
