import { expect } from 'chai';
import { EventEmitter } from 'node:events';
import { Transform } from 'node:stream';
import { Engine, Flow, Stage, Workflow } from 'stemflow';
import { container, inject, injectable } from 'tsyringe';
import { buildWithEsbuild } from '../../support/build-source';
import { contextAfter } from '../../support/context-after';
import { definitionErrorOf } from '../../support/definition-problems';

class Plain {
  constructor(readonly size) {}
}
@injectable()
class Typed {
  constructor(readonly size: number) {}
}
@injectable()
class Served {
  constructor(@inject('size') readonly size: number) {}
}

const withSize = () => container.createChildContainer().register('size', { useValue: 7 });
const metadataOf = (type) =>
  Reflect.getOwnMetadataKeys(type).map((key) => [key, { ...Reflect.getMetadata(key, type) }]);

/** The object that a flow gets for a stage class. */
function linked(type, services = container.createChildContainer()) {
  type.prototype.call = function () {
    return this;
  };
  @Flow({ id: 'one', route: ['work'] })
  class One extends Workflow {
    @Stage({ use: type }) work;
  }
  return new Engine({ container: services }).sync.flow(One).call(0);
}

describe('a stage class that tsyringe builds', () => {
  const passingFive = (Base) =>
    class extends Base {
      constructor() {
        super(5);
      }
    };
  const classes = {
    'extends EventEmitter': class extends EventEmitter {},
    'extends Transform': class extends Transform {},
    'calls super(5)': passingFive(Plain),
    'calls super(5) of an injectable base': passingFive(Typed),
    "calls super(5) in place of its base's service": passingFive(Served),
    'extends one that calls super(5)': class extends passingFive(Served) {},
  };
  for (const [what, type] of Object.entries(classes)) {
    it(`links, and is left as it was, if it ${what}`, () => {
      const { size } = container.resolve(type);
      expect(linked(type))
        .to.be.instanceOf(type)
        .and.to.satisfy((stage) => stage.size === size);
      expect(container.resolve(type)).to.be.instanceOf(type);
      expect(metadataOf(type)).to.deep.equal([]);
    });
  }
});

describe('a stage class that tsyringe does not know', () => {
  it("gets its base's services, while tsyringe goes on building it with none", () => {
    class Child extends Served {
      helper = class {
        constructor() {}
      };
    }
    const services = withSize();
    expect(linked(Child, services)).to.be.instanceOf(Child).and.to.include({ size: 7 });
    expect([services.resolve(Child).size, metadataOf(Child)]).to.deep.equal([undefined, []]);
  });

  it('gets what its @inject names, and is disposed with the container', async () => {
    class Bare {
      constructor(@inject('size') public size: number) {}
      dispose() {
        this.size = 0;
      }
    }
    const [services, before] = [withSize(), metadataOf(Bare)];
    const stage = linked(Bare, services);
    expect([stage.size, metadataOf(Bare)]).to.deep.equal([7, before]);
    expect(() => services.resolve(Bare)).to.throw('TypeInfo not known');
    await services.dispose();
    expect(stage.size).to.equal(0);
  });

  it('is named when a service of its base is missing', () => {
    class Child extends Served {}
    expect(definitionErrorOf(() => linked(Child)).message).to.match(/of "Child" constructor[^]*"size"/);
  });

  it('is refused, and left as it was, if a parameter of its own is unknown', () => {
    class Needy {
      constructor(readonly size) {}
    }
    expect(definitionErrorOf(() => linked(Needy)).message).to.include('parameter 1 of Needy is not known');
    expect(metadataOf(Needy)).to.deep.equal([]);
  });
});

describe('a workflow with no type metadata', () => {
  it("needs none of its base's services if its constructor calls super(5)", () => {
    const { Five } = buildWithEsbuild(`
      class Sized extends Workflow { constructor(@inject('size') readonly size: number) { super(); } }
      @Machine({ id: 'five', initial: 'open' })
      export class Five extends Sized {
        constructor() { super(5); }
        @State() open!: State;
        @Event({ action: 'tell' }) ask!: Event;
        tell() { return { size: this.size }; }
      }`);
    expect(contextAfter(new Engine({ tenantId: 'acme' }), Five, 'ask')).to.deep.equal({ size: 5 });
  });
});
