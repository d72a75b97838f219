import { expect } from 'chai';
import { Composer, Flow, Goto, GotoPoint, Machine, PlugWith, Stage, State, Switch, Workflow } from 'stemflow';
import { definitionErrorOf, placesOf } from '../support/definition-problems';

describe('a component that no route uses', () => {
  it('has its options checked when the class is defined', () => {
    const error = definitionErrorOf(() => {
      @Flow({ id: 'f', route: ['used'] })
      class Faulty extends Workflow {
        @Stage() used() {}
        @Stage({ cuont: 2 }) typo() {}
        @Composer({ flush: 'nothing' }) batch() {}
        @Switch({ a: ['missing'] }) pick() {}
        @Goto({ to: 'nowhere' }) jump() {}
      }
      return Faulty;
    });
    expect(placesOf(error)).to.have.members([
      'unknown_option at members.typo.cuont',
      'unknown_member at members.batch.flush',
      'unknown_member at members.pick.a[0]',
      'unknown_label at members.jump',
    ]);
  });

  it('may jump to any label of the class, and stays out of the spec', () => {
    @Flow({ id: 'f', route: ['top'] })
    class Spare extends Workflow {
      @GotoPoint() top;
      @Goto({ to: 'top' }) jump() {}
      @PlugWith({ route: ['jump'], use: 'plug' }) around;
    }
    expect(Spare.spec()).to.deep.equal({ id: 'f', profile: 'flow', route: [['goto_point', 'top']] });
  });

  it('is not one that only an invoked route uses', () => {
    // An unused goto may jump to any label of the class, and one in a route may not.
    const error = definitionErrorOf(() => {
      @Machine({ id: 'm', initial: 'a' })
      class Faulty extends Workflow {
        @State({ invoke: { route: ['jump', 'typo'] } }) a;
        @GotoPoint() top;
        @Goto({ to: 'top' }) jump() {}
        @Stage({ cuont: 2 }) typo() {}
      }
      return Faulty;
    });
    expect(placesOf(error)).to.have.members(['unknown_label at members.jump', 'unknown_option at members.typo.cuont']);
  });
});
