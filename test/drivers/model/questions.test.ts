import { expect } from 'chai';
import { Min } from 'class-validator';
import { Engine, Event, Machine, State, Workflow } from 'stemflow';
import { clockedMachine, rejectionOf } from '../../support/actor-rig';
import { boom } from '../../support/flat-rig';

class Meal {
  @Min(1) grams: number;
}

@Machine({ id: 'cat', initial: 'asleep', field: 'mood' })
class Cat extends Workflow {
  @State({ entry: 'complain' }) asleep;
  @State() awake;
  @Event({ from: 'asleep', to: 'awake', action: 'complain' }) wake;
  @Event({ from: 'awake', to: 'asleep', if: 'isFed' }) sleep;
  @Event({ from: 'awake', payload: Meal, action: 'complain' }) feed;
  isFed({ meals }) {
    return meals > 0;
  }
  complain() {
    boom();
  }
}

for (const name of ['engine', 'engine.sync']) {
  describe(`can and allowedEvents of ${name} on a model`, () => {
    const faceOf = (engine) => (name === 'engine' ? engine : engine.sync);
    const face = faceOf(new Engine({ freeze: true }));

    it('go by its state and its fields, and run no hook', async () => {
      const cat = { mood: 'awake', meals: 0, toys: [] };
      expect([await face.can(Cat, cat, 'wake'), await face.can(Cat, cat, 'sleep')]).to.eql([false, false]);
      expect(await face.allowedEvents(Cat, cat)).to.eql(['feed']);
      cat.meals = 1;
      expect(await face.allowedEvents(Cat, cat)).to.eql(['sleep', 'feed']);
      expect(cat).to.eql({ mood: 'awake', meals: 1, toys: [] });
      expect([cat, cat.toys].some(Object.isFrozen)).to.equal(false);
      expect(face.can(Cat, cat, 'feed') instanceof Promise).to.equal(name === 'engine');
    });

    it('take a model with no state for one in the first state, and give it none', async () => {
      const cat = {};
      expect([await face.allowedEvents(Cat, cat), cat]).to.eql([['wake'], {}]);
    });

    it('check a payload that is given', async () => {
      const ask = (grams) => face.can(Cat, { mood: 'awake' }, 'feed', { grams });
      expect([await ask(5), await ask(0)]).to.eql([true, false]);
    });

    it('take a data spec, also one that only an actor can run', async () => {
      const { engine, spec } = clockedMachine({
        states: { a: { defer: 'on' } },
        events: { on: { from: 'b', to: 'c' } },
      });
      const ask = (state) => faceOf(engine).can(spec, { state }, 'on');
      expect([await ask('a'), await ask('b')]).to.eql([false, true]);
    });

    it('refuse an unknown state, a missing model, a wizard, and a result in the place of a runtime', async () => {
      const messageOf = async (...args) => (await rejectionOf((async () => face.can(...args))())).message;
      expect(await messageOf(Cat, { mood: 'cross' }, 'wake')).to.include("field 'mood' holds");
      expect(await messageOf(Cat, undefined, 'wake')).to.include('can takes an object as its model');
      expect(await messageOf({ id: 'w', profile: 'stepwise', states: { a: {} } }, {}, 'next')).to.include('a machine');
      expect(await messageOf({ status: 'ok', runtime: {} }, 'wake')).to.include('Pass result.runtime');
    });
  });
}
