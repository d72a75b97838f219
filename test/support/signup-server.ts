import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { WITH_TYPESCRIPT } from './typescript-process';
import { within } from './wait';

/** Starts the sign-up example on a free loopback port. */
export async function startSignup(folder) {
  const child = spawn(process.execPath, [...WITH_TYPESCRIPT, 'examples/signup/main.ts', '0', folder], {
    cwd: join(__dirname, '../..'),
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'exit');
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const readUrl = async (about) => {
    for (let line = await lines.next(); !line.done; line = await lines.next())
      if (line.value.includes(about)) return new URL(/http:\S+/.exec(line.value)[0]);
    throw new Error('The server has ended.');
  };
  const nextUrl = (about) => within(readUrl(about), `the server to print '${about}'`);
  const { origin } = await nextUrl('Sign up at');
  return { origin, linkFor: nextUrl, stop: () => (child.kill(), within(exited, 'the server to end')) };
}

/** A browser with its own cookie, which has opened the first page. */
export async function visit(origin) {
  const browser = {
    origin,
    cookie: '',
    async open(path = '/', init = {}) {
      const response = await fetch(new URL(path, browser.origin), { ...init, headers: { cookie: browser.cookie } });
      browser.cookie = response.headers.get('set-cookie')?.split(';')[0] ?? browser.cookie;
      const html = await response.text();
      return { status: response.status, html, step: /name="step" value="(\w+)"/.exec(html)?.[1] };
    },
    post: (step, event, fields = {}) =>
      browser.open('/', { method: 'POST', body: new URLSearchParams({ step, event, ...fields }) }),
  };
  await browser.open();
  return browser;
}
