import { expect } from 'chai';
import { once } from 'node:events';
import { Engine, Registry } from 'stemflow';
import { container, inject, injectable, Lifecycle } from 'tsyringe';
import { rejectionOf, settle } from '../support/flow-rig';

const FLOW = { id: 'work', profile: 'flow', route: ['tbd', 'later'] };

class Resource {
  isDisposed = false;
  async dispose() {
    await settle();
    this.isDisposed = true;
  }
}

const failing = (dispose) =>
  class {
    dispose = dispose;
  };

/** `use` gets the container of each agent, and what it gives is collected. */
function registryWith(use, services = container.createChildContainer()) {
  const used = [];
  const configure = (child, agentId) => void used.push(...use(child, agentId));
  const registry = new Registry({ engine: new Engine({ container: services }), configure }).register(FLOW);
  return { registry, disposed: () => used.map(({ isDisposed }) => isDisposed) };
}

describe('releasing an agent', () => {
  it("leaves a parent's singleton that shares its token with a container-scoped service", async () => {
    const services = container
      .createChildContainer()
      .registerSingleton('plugin', Resource)
      .register('plugin', Resource, { lifecycle: Lifecycle.ContainerScoped });
    const { registry, disposed } = registryWith((child) => child.resolveAll('plugin'), services);
    registry.ensureInstance('a', 'work');
    await registry.releaseInstance('a', 'work');
    expect(disposed()).to.deep.equal([false, true]);
  });

  it("leaves the resolution-scoped service of a parent's singleton", async () => {
    @injectable()
    class Pool {
      constructor(@inject('link') readonly link) {}
    }
    @injectable()
    class User {
      constructor(
        @inject('link') readonly link,
        readonly pool: Pool,
      ) {}
    }
    const services = container
      .createChildContainer()
      .registerSingleton(Pool)
      .register('link', Resource, { lifecycle: Lifecycle.ResolutionScoped });
    const linksOf = ({ link, pool }) => [link, pool.link];
    const { registry, disposed } = registryWith((child) => linksOf(child.resolve(User)), services);
    registry.ensureInstance('a', 'work');
    await registry.releaseInstance('a', 'work');
    expect(disposed()).to.deep.equal([true, false]);
  });

  const failures = {
    throws() {
      throw 'stuck';
    },
    rejects: () => Promise.reject('stuck'),
  };
  for (const [how, dispose] of Object.entries(failures)) {
    const use = (child, agentId) => {
      if (agentId === 'a') child.resolve(failing(dispose));
      return [child.resolve(Resource)];
    };

    it(`disposes its other services when one ${how}, and then rejects`, async () => {
      const { registry, disposed } = registryWith(use);
      registry.ensureInstance('a', 'work');
      expect([await rejectionOf(registry.releaseInstance('a', 'work')), disposed()]).to.deep.equal(['stuck', [true]]);
    });

    it(`with all others disposes theirs when one ${how}, and then rejects`, async () => {
      const { registry, disposed } = registryWith(use);
      for (const agentId of ['a', 'b']) registry.ensureInstance(agentId, 'work');
      expect([await rejectionOf(registry.releaseAll()), disposed()]).to.deep.equal(['stuck', [true, true]]);
    });
  }

  it('warns of the failures after the first', async () => {
    const { registry } = registryWith((child) =>
      ['one', 'two'].map((why) => child.resolve(failing(() => Promise.reject(why)))),
    );
    registry.ensureInstance('a', 'work');
    const warned = once(process, 'warning');
    expect(await rejectionOf(registry.releaseAll())).to.equal('one');
    expect((await warned)[0].message).to.include('two');
  });
});

describe('a registry, with a tsyringe whose private parts have changed,', () => {
  const prototype = Object.getPrototypeOf(container);
  const { createChildContainer } = prototype;
  afterEach(() => Object.assign(prototype, { createChildContainer }));

  const changes = {
    'one is gone': (child) => Object.assign(child, { disposables: undefined }),
    'one is no longer called': (child) =>
      Object.assign(child, {
        resolve: (token) => prototype.resolveRegistration.call(child, child.getRegistration(token), {}),
      }),
  };
  for (const [how, change] of Object.entries(changes)) {
    it(`says so when it is made, if ${how}`, () => {
      prototype.createChildContainer = function () {
        return change(createChildContainer.call(this));
      };
      expect(() => new Registry()).to.throw('installed version of tsyringe');
    });
  }
});
