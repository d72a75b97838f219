import type { IncomingMessage } from 'node:http';
import type { Engine, Result, Runtime } from 'stemflow';
import { Refusal } from '../shared/http-request';
import type { CheckpointFiles } from './checkpoint-files';
import { readForm, type Reply } from './http';
import { messagePage, stepPage, type Feedback } from './pages';
import { digest, newSecret } from './secrets';
import { Signup } from './signup';

const TO_CURRENT_STEP: Reply = { status: 303, headers: { location: '/' } };

/** Each request restores the checkpoint, handles one event at most, and saves. */
export class Site {
  constructor(
    private readonly engine: Engine,
    private readonly files: CheckpointFiles,
  ) {}

  async answer(request: IncomingMessage): Promise<Reply> {
    const [path, query] = (request.url ?? '').split('?');
    // The id goes into links and file names. Being a digest, it does not give the cookie away.
    const id = digest(/(?:^|;\s*)signup=([\w-]+)/.exec(request.headers.cookie ?? '')?.[1] ?? '');
    switch (`${request.method} ${path}`) {
      case 'GET /':
        return this.show(id);
      case 'POST /': {
        const form = await readForm(request);
        return this.files.inTurn(id, () => this.submit(id, form));
      }
      case 'GET /confirm': {
        const link = Object.fromEntries(new URLSearchParams(query));
        return this.files.inTurn(link.id ?? '', () => this.confirm(link.id ?? '', link.code));
      }
      default:
        throw new Refusal(404, 'There is no such page.');
    }
  }

  private async show(id: string): Promise<Reply> {
    const known = await this.load(id);
    if (known !== undefined) return this.draw(200, known);

    const secret = newSecret();
    const started = await this.engine.init(Signup, { executionId: digest(secret), context: {} });
    if (started.status === 'error') throw started.error;
    await this.save(started.runtime);
    const cookie = `signup=${secret}; Path=/; HttpOnly; SameSite=Lax`;
    return { ...this.draw(200, started.runtime), headers: { 'set-cookie': cookie } };
  }

  private async submit(id: string, { step, event, ...typed }: Record<string, string>): Promise<Reply> {
    if (event !== 'next' && event !== 'back') throw new Refusal(400, 'The form must say Next or Back.');
    const runtime = await this.load(id);
    if (runtime === undefined) return TO_CURRENT_STEP;
    if (step !== runtime.currentState) {
      return this.draw(409, runtime, { notice: 'That form was out of date. This is where you are now.' });
    }

    // `back` checks the fields that it carries, and a field that is not filled in yet must not hold the user up.
    const input =
      event === 'back' ? Object.fromEntries(Object.entries(typed).filter(([, text]) => text !== '')) : typed;
    const result = await this.apply(runtime, event, input);
    if (result.status !== 'error') return TO_CURRENT_STEP;

    const { code, fields, reason } = result.error;
    if (code === 'invalid_payload') return this.draw(422, runtime, { fields }, typed);
    if (code === 'not_allowed') return this.draw(409, runtime, { notice: 'You cannot go that way from here.' });
    if (typeof reason === 'string') return this.draw(422, runtime, { notice: reason }, typed);
    throw result.error;
  }

  /** The link may be opened in any browser, so the reply shows nothing of the sign-up. */
  private async confirm(id: string, code: string | undefined): Promise<Reply> {
    const runtime = await this.load(id);
    const result = runtime?.waiting === undefined ? undefined : await this.apply(runtime, 'next', { code });
    if (result?.status !== 'ok') throw new Refusal(400, 'This link is wrong, used or out of date.');
    return { status: 200, html: messagePage('Your address is confirmed.') };
  }

  /** A failed event is not saved, since the page that reports it is drawn from what was typed. */
  private async apply(runtime: Runtime<Signup>, event: 'next' | 'back', input: object): Promise<Result<Signup>> {
    const result = await this.engine.handleEvent(runtime, event, input);
    if (result.status !== 'error') await this.save(result.runtime);
    return result;
  }

  private draw(status: number, runtime: Runtime<Signup>, feedback?: Feedback, typed?: object): Reply {
    return { status, html: stepPage(this.engine.getState(runtime), { ...runtime.context, ...typed }, feedback) };
  }

  private async load(id: string): Promise<Runtime<Signup> | undefined> {
    const checkpoint = await this.files.read(id);
    return checkpoint === undefined ? undefined : this.engine.restore(Signup, checkpoint);
  }

  private save(runtime: Runtime<Signup>): Promise<void> {
    return this.files.write(runtime.executionId, this.engine.checkpoint(runtime));
  }
}
