import { fail, State, Stepwise, wait, Wizard, type Step } from 'stemflow';
import { AccountForm, CompanyForm, ConfirmationForm, PLANS, ProfileForm, type Screen } from './forms';
import { Mailer } from './mailer';
import { digest, hashPassword, newSecret } from './secrets';

export interface Applicant extends Partial<Omit<AccountForm, 'password'> & CompanyForm & ProfileForm> {
  passwordHash?: string;
  codeDigest?: string;
}

/** Every step that takes events has a payload class, so a request can set no field but those of its form. */
@Stepwise({ id: 'signup', dropSkipped: true })
export class Signup extends Wizard<Applicant, { password: string; code: string }> {
  constructor(private readonly mailer: Mailer) {
    super();
  }

  @State({
    payload: AccountForm,
    secret: ['password'],
    action: 'keepHash',
    ui: {
      title: 'Your account',
      fields: [
        { name: 'email', label: 'E-mail', type: 'email' },
        { name: 'password', label: 'Password', type: 'password' },
        { name: 'plan', label: 'Plan', options: PLANS },
      ],
    } satisfies Screen,
  })
  account!: State;

  @State({
    payload: CompanyForm,
    skipIf: 'isPersonal',
    ui: { title: 'Your company', fields: [{ name: 'company', label: 'Company' }] } satisfies Screen,
  })
  business!: State;

  @State({
    payload: ProfileForm,
    ui: {
      title: 'About you',
      fields: [
        { name: 'name', label: 'Name' },
        { name: 'city', label: 'City (optional)' },
      ],
    } satisfies Screen,
  })
  profile!: State;

  @State({
    payload: ConfirmationForm,
    secret: ['code'],
    entry: 'sendLink',
    action: 'checkCode',
    ui: {
      title: 'Check your e-mail',
      text: 'Open the link that we sent, or enter its code. This example prints the link on the console.',
      fields: [{ name: 'code', label: 'Code' }],
    } satisfies Screen,
  })
  confirmation!: State;

  @State({ type: 'final', ui: { title: 'Welcome', text: 'Your address is confirmed.', fields: [] } satisfies Screen })
  welcome!: State;

  isPersonal({ plan }: Applicant): boolean {
    return plan === 'personal';
  }

  async keepHash(_: Applicant, { payload }: Step<AccountForm>): Promise<Applicant> {
    return { passwordHash: await hashPassword(payload.password) };
  }

  /** Each visit makes a new code, so a link that went to an earlier address confirms nothing. */
  sendLink({ email = '' }: Applicant, step: Step) {
    const code = newSecret();
    step.afterCommit(() => this.mailer.sendConfirmation(email, step.executionId, code));
    return wait({ for: 'confirmation' }, { codeDigest: digest(code) });
  }

  checkCode({ codeDigest }: Applicant, { payload }: Step<ConfirmationForm>) {
    return digest(payload.code) === codeDigest ? { codeDigest: undefined } : fail('That is not the code.');
  }
}
