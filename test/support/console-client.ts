import { expect } from 'chai';
import { createConsole } from 'stemflow/console';
import { within } from './wait';

/** A console on the execution `x` of a runner that a rig has opened. */
export function consoleOn({ runner, spec }) {
  return consoleFor(runner, ['acme'], { workflow: spec.id, tenant: 'acme', id: 'x' });
}

/** Each query has `always`. A change to `access` or `reported` shows at once. */
export function consoleFor(runner, tenants: string[] | 'all' = 'all', always = {}) {
  const access = { user: 'ann', tenants, canAct: true };
  const reported = [];
  const handler = createConsole({ runner, authorize: () => access, onError: (thrown) => reported.push(thrown) });

  function request(route, query = {}, init = {}) {
    const search = new URLSearchParams({ ...always, ...query });
    return handler(new Request(`http://localhost/api/${route}?${search}`, init));
  }

  async function answer(pending, status): Promise<any> {
    const response = await pending;
    const text = await response.text();
    expect(response.status, `${text} ${reported.map(({ stack }) => stack)}`).to.equal(status);
    return JSON.parse(text);
  }

  const get = (route, query = {}, status = 200) => answer(request(route, query), status);
  const post = (route, body = {}, status = 200, query = {}) => {
    const init = { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) };
    return answer(request(route, query, init), status);
  };
  const value = (of, path = [], query = {}, status = 200) =>
    get('value', { of, path: JSON.stringify(path), ...query }, status);

  async function live(init = {}) {
    const response = await request('live', {}, init);
    expect(Object.fromEntries(response.headers)).to.include({
      'content-type': 'text/event-stream',
      'cache-control': 'no-store, no-transform',
      'x-accel-buffering': 'no',
    });
    const reader = response.body.getReader();
    /** The text of the next message, or nothing at the end. */
    const next = async () => {
      const { value } = await within(reader.read(), 'a message');
      return value && Buffer.from(value).toString();
    };
    const view = async (isWanted: (view: any) => unknown = () => true) => {
      const seen = JSON.parse((await next()).replace(/^data: /, ''));
      return isWanted(seen) ? seen : view(isWanted);
    };
    return { reader, next, view };
  }

  return { access, reported, get, post, value, live };
}
