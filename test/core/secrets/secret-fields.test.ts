import { expect } from 'chai';
import { Transform, Expose, Type } from 'class-transformer';
import { IsOptional, IsString, MinLength, ValidateNested } from 'class-validator';
import { inspect } from 'node:util';
import { fail, validate } from 'stemflow';
import { rejectionOf } from '../../support/actor-rig';
import { engineWith } from '../../support/checkpoint-rig';
import { inBothForms } from '../../support/wizard-rig';

const PASSWORD = 'tulip "and" anchor';

class Account {
  @IsString() email!: string;
  @MinLength(10, { message: '$value is too short' }) password!: string;
}

class Card {
  @IsString() holder!: string;
  @IsOptional() @IsString() cvv?: string;
}

class Wallet {
  @ValidateNested({ each: true }) @Type(() => Card) cards!: Card[];
}

const form = { email: 'a@example.com', password: PASSWORD };
const printed = (value) => inspect(value, { depth: null, showHidden: true, maxStringLength: null });

inBothForms('a secret field of a step', (start) => {
  const signup = (work = (..._): unknown => undefined, rest = {}) =>
    start({
      states: { welcome: {}, account: { payload: Account, secret: ['password'], action: 'work' }, review: {} },
      code: { work },
      ...rest,
    }).then(async (rig) => (await rig.walk('next'), rig));

  it('reaches the handlers, and not the context', async () => {
    const rig = await signup((context, { payload }) => ({
      length: payload.password.length,
      saw: Object.keys(context),
    }));
    await rig.send('next', form);
    expect(rig.runtime.context).to.eql({ email: form.email, length: PASSWORD.length, saw: ['email'] });
  });

  it('is left out of the input that a failure keeps', async () => {
    const rig = await signup(() => fail('no'));
    expect((await rig.send('next', form)).error.reason).to.equal('no');
    expect(rig.runtime.context).to.eql({ email: form.email });
  });

  it('is not merged by back, or by an event that leans on the step', async () => {
    const rig = await signup(undefined, { events: { save: {} } });
    for (const event of ['save', 'back']) expect((await rig.send(event, form)).status).to.equal('ok');
    expect(rig.runtime.context).to.eql({ email: form.email });
  });

  it('is not merged when the form comes again at a step with no class', async () => {
    const rig = await signup();
    await rig.send('next', form);
    expect((await rig.send('back', form)).status).to.equal('ok');
    expect(rig.runtime.context).to.eql({ email: form.email });
  });

  it('is not merged when a hook returns the payload, though a value in its place is', async () => {
    const echo = await signup((_, { payload }) => ({ ...payload }));
    await echo.send('next', form);
    expect(echo.runtime.context).to.eql({ email: form.email });

    const hashing = await signup(() => ({ password: 'a hash' }));
    await hashing.send('next', form);
    expect(hashing.runtime.context.password).to.equal('a hash');
  });

  it('is merged at another step whose class has an ordinary field of that name', async () => {
    const rig = await start({ states: { a: { payload: Account }, b: { payload: Account, secret: 'email' } } });
    await rig.send('next', form);
    expect(rig.runtime.context).to.eql(form);
  });

  it('may be nested, also in the items of a list', async () => {
    const rig = await start({ states: { a: { payload: Wallet, secret: ['cards.cvv'] }, b: {} } });
    const sent = { cards: [{ holder: 'Ann', cvv: '731' }, { holder: 'Bo' }] };
    await rig.send('next', sent);
    expect(rig.runtime.context).to.eql({ cards: [{ holder: 'Ann' }, { holder: 'Bo' }] });
    expect(sent.cards[0].cvv).to.equal('731');
  });

  it('may be declared on a next that has a transition of its own', async () => {
    const rig = await start({ states: { a: {}, b: {} }, events: { next: { from: 'a', to: 'b', secret: ['pin'] } } });
    await rig.send('next', { pin: 1, name: 'Ann' });
    expect(rig.runtime.context).to.eql({ name: 'Ann' });
  });

  it('is not shown by a logged step', async () => {
    let step;
    await (await signup((_, given) => void (step = given))).send('next', form);
    expect(JSON.parse(JSON.stringify(step)).payload).to.eql({ email: form.email });
    expect(inspect(step)).to.include(form.email).and.not.include('tulip');
    expect(step.payload.password).to.equal(PASSWORD);
  });

  it('is replaced where a rule quotes it', async () => {
    const rig = await signup();
    const { error } = await rig.send('next', { ...form, password: 'or' });
    expect(error.fields).to.eql({ password: ['[secret] is too short'] });
    expect(rig.view().errors[0].message).to.equal("Invalid payload for 'next': 'password': [secret] is too short.");
  });

  it('is not shown when the whole form comes as text', async () => {
    const { error } = await (await signup()).send('next', JSON.stringify({ password: PASSWORD, more: 'x'.repeat(99) }));
    expect(error.code).to.equal('invalid_payload');
    expect(printed(error)).not.to.include('tulip');
  });
});

describe('a secret field of an event', () => {
  const machine = (logIn, state = {}) => ({
    id: 'session',
    profile: 'fsm',
    initialState: 'out',
    states: { out: state },
    transitions: { logIn: { secret: ['password'], ...logIn }, retry: { action: 'hook' } },
  });
  async function logIn(
    hook,
    { event = { action: 'hook' } as object, state = {}, payload = form as object, code = {} } = {},
  ) {
    const engine = engineWith({ hook, ...code }, { transaction: (work) => work() });
    const reports = [];
    for (const name of ['error', 'stage'] as const) engine.on(name, (report) => reports.push(report));
    const { runtime } = await engine.init(machine(event, state) as never);
    const result: any = await engine.handleEvent(runtime, 'logIn', payload);
    const seen = printed([result.error, reports, engine.checkpoint(result.runtime)]);
    return { ...result, engine, reports, seen };
  }
  const refuse = (text) => {
    throw new Error(`refused ${text}`);
  };

  const LEAKS = {
    'a thrown message': (_, { payload }) => refuse(payload.password),
    'the payload as JSON': (_, { payload }) => refuse(JSON.stringify(payload)),
    'a URL': (_, { payload }) => refuse(`${encodeURIComponent(payload.password)} ${new URLSearchParams(payload)}`),
    'a reason': (_, { payload }) => fail({ sent: new Map([['form', payload]]) }),
    'a DOMException': (_, { payload }) => Promise.reject(new DOMException(payload.password)),
    'an inner error': (_, { payload }) => Promise.reject(new AggregateError([new Error(payload.password)])),
    'a write that fails': (_, step) => step.inTransaction(() => refuse(step.payload.password)),
    'an afterCommit callback': (_, step) => step.afterCommit(() => refuse(step.payload.password)),
    'the hook of a raised event': (_, { event, payload, raise }) =>
      event === 'logIn' ? raise('retry', payload.password) : refuse(payload),
  };
  for (const [where, hook] of Object.entries(LEAKS)) {
    it(`is replaced in ${where}`, async () => {
      expect((await logIn(hook)).seen)
        .to.include('[secret]')
        .and.not.include('tulip');
    });
  }

  it('is replaced in the packet of a failed stage, for its listeners too', async () => {
    const { error, reports, seen } = await logIn(() => fail('no'), {
      event: {},
      state: {
        route: [
          ['stage', 'add'],
          ['stage', 'hook'],
        ],
      },
      code: { add: (_, { payload }) => ({ login: payload }) },
    });
    expect(error.packet).to.eql({ login: { email: form.email, password: '[secret]' } });
    expect(reports.filter((report) => report.error)).to.have.length(2);
    expect(seen).not.to.include('tulip');
  });

  it('is replaced in a copy of the cause, which keeps its class and its circles', async () => {
    class HttpError extends Error {
      status = 401;
      request = { body: JSON.stringify(form), error: this };
    }
    const thrown = new HttpError('refused');
    const { error, seen } = await logIn(() => Promise.reject(thrown));
    expect(error.cause).to.be.instanceOf(HttpError).and.include({ status: 401, message: 'refused' });
    expect(error.cause.request.error).to.equal(error.cause);
    expect(seen).not.to.include('tulip');
    expect(thrown.request.body).to.include('tulip');
  });

  it('leaves a cause that does not hold it as it is', async () => {
    const thrown = new Error('down');
    expect((await logIn(() => Promise.reject(thrown))).error.cause).to.equal(thrown);
  });

  it('leaves the code of the error alone, whatever its value', async () => {
    const { error } = await logIn(() => fail('no'), { payload: { password: 'action_failed' } });
    expect(error.code).to.equal('action_failed');
  });

  it('is replaced after a conversion, and in a message that was cut', async () => {
    class Key {
      @Transform(({ value }) => value.toUpperCase()) @MinLength(9999, { message: 'bad: $value' }) password!: string;
    }
    const payload = { password: 'tulip'.repeat(200) };
    const { error } = await logIn(undefined, { event: { payload: 'Key' }, payload, code: { Key, hook: fail } });
    expect(error.fields).to.eql({ password: ['bad: [secret]'] });
  });

  it('is replaced in the report of a guard that throws during can', async () => {
    const { engine, runtime, reports } = await logIn(LEAKS['a thrown message'], { event: { if: 'hook' } });
    expect(await engine.can(runtime, 'logIn', form)).to.equal(false);
    expect(reports[1].error.message).to.equal("The guard 'hook' failed: refused [secret]");
  });

  it('is refused on linking if the payload class does not take it by that name', async () => {
    class Renamed {
      @Expose({ name: 'pass' }) @IsString() password!: string;
    }
    const link = (event) => rejectionOf(logIn(fail, { event, code: { Account, Renamed } }));
    const [misspelt] = (await link({ payload: 'Account', secret: ['pasword'] })).problems;
    expect(misspelt).to.include({ code: 'bad_option', path: 'transitions.logIn.secret' });
    expect(misspelt.message).to.include("Did you mean 'password'?");
    expect((await link({ payload: 'Renamed' })).message).to.include("sent as 'pass'");
  });

  it('is refused by the checker if it names no field, or stands on a state of a machine', () => {
    const codes = (spec) => (validate(spec) as any).problems.map(({ code }) => code);
    for (const secret of [true, [''], ['a..b'], ['cards.0.cvv'], ['cards[0]'], ['cards.*'], 'pin, password'])
      expect(codes(machine({ secret })), String(secret)).to.eql(['bad_option']);
    expect(codes(machine({}, { secret: ['pin'] }))).to.eql(['unknown_option']);
  });
});
