import { expect } from 'chai';
import { Child, Event, Flow, Machine, Stage, State, validate, Workflow } from 'stemflow';
import { testRunner } from 'stemflow/testing';
import { container } from 'tsyringe';
import { buildWithEsbuild, buildWithTypeScript } from '../support/build-source';
import { engineWith } from '../support/context-after';
import { definitionErrorOf, placesOf } from '../support/definition-problems';
import { mapping } from '../support/family';

@Machine({ id: 'parcel', initial: 'moving' })
class Parcel extends Workflow {
  @State() moving;
  @Event() recall;
}

function parentOf(child, options?) {
  @Flow({ id: 'parent', route: ['ship', 'ship'] })
  class Parent extends Workflow {
    @Child(child, options) ship;
  }
  return Parent;
}
const placesFrom = (attempt) => placesOf(definitionErrorOf(attempt));

describe('@Child', () => {
  for (const [tool, build] of Object.entries({ esbuild: buildWithEsbuild, TypeScript: buildWithTypeScript })) {
    it(`may name its own class, or one that is defined later, when built by ${tool}`, async () => {
      const flow = (name: string, child: string) => `
        @Flow({ id: '${name}', route: ['add', 'isFull', 'deeper'] })
        export class ${name} extends Workflow {
          @Stage() add(names) { return [...names, '${name}']; }
          @Done() isFull(names) { return names.length === 4; }
          @Child(() => ${child}) deeper!: Child<${child}>;
        }`;
      const source = `import { Child, Done, Flow } from 'stemflow'; ${flow('A', 'B')} ${flow('B', 'A')} ${flow('C', 'C')}`;
      const { A, B, C } = build(source);
      engineWith().link(A, C);
      const runner = await testRunner({ workflows: [A, B, C] });
      try {
        const jobs = [A, C].map((each) => runner.execution(each));
        for (const job of jobs) await job.start({ input: [] });
        expect([await jobs[0].result(), await jobs[1].result()]).to.deep.equal([[...'ABAB'], [...'CCCC']]);
      } finally {
        await runner.close();
      }
    });
  }

  it('reports a fault at the member when the class is defined', () => {
    expect(placesFrom(() => parentOf(Parcel, { id: 'idOf', compensate: 'undo', retry: 2 }))).to.have.members([
      'unknown_member at members.ship.id',
      'unknown_member at members.ship.compensate',
      'unknown_option at members.ship.retry',
    ]);
    expect(() => parentOf(undefined)).to.throw(/Parent\.ship: .*@Child\(\(\) => /);
  });

  it("is refused on a method, and in a state's own route", () => {
    const define = () => {
      @Machine({ id: 'order', initial: 'open' })
      class Order extends Workflow {
        @State({ route: 'ship' } as any) open;
        @Child(Parcel) ship;
        @(Child(Parcel) as any) send() {}
      }
      return Order;
    };
    expect(placesFrom(define)).to.have.members(['bad_member at members.send', 'bad_primitive at members.ship']);
    const spec = { id: 'm', profile: 'fsm', initialState: 'a', states: { a: { route: [['child', 'kid']] } } };
    expect(placesOf(validate(spec))).to.deep.equal(['bad_primitive at states.a.route[0]']);
  });

  it('reports a cancelWith that the child lacks at that option, on linking', () => {
    const link = (child) => () => engineWith().link(parentOf(() => child, { cancelWith: 'recal' }));
    expect(placesFrom(link(Parcel))).to.deep.equal(['unknown_event at members.ship.cancelWith']);
    expect(link(Parcel)).to.throw("Did you mean 'recall'?");
    expect(link(parentOf(Parcel))).to.throw('is a flow, so it has no events');
    const engine = engineWith(container.createChildContainer().register('kid', { useValue: Parcel }));
    expect(placesFrom(() => engine.link(mapping({ cancelWith: 'recal' }) as any))).to.include(
      'unknown_event at states.working.invoke.route[1][2].cancelWith',
    );
  });

  it("has the child's missing services found by link, but not by a runner that has a subclass in its place", async () => {
    @Flow({ id: 'weigh', route: ['weigh'] })
    class Weigh extends Workflow {
      @Stage({ use: 'scales' }) weigh;
    }
    @Flow({ id: 'weigh', route: ['weigh'] })
    class Double extends Weigh {
      @Stage() override weigh = (grams) => 2 * grams;
    }
    const Parent = parentOf(Weigh);
    expect(() => engineWith().link(Parent)).to.throw(/Weigh\.weigh: .*scales/);
    const runner = await testRunner({ workflows: [Parent, Double] });
    try {
      const job = runner.execution(Parent);
      await job.start({ input: 1 });
      expect(await job.result()).to.equal(4);
    } finally {
      await runner.close();
    }
  });
});
