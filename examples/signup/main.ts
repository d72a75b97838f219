import { mkdirSync, mkdtempSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Engine } from 'stemflow';
import { container } from 'tsyringe';
import { Refusal } from '../shared/http-request';
import { InputError } from '../shared/input-error';
import { listen } from '../shared/listen';
import { CheckpointFiles } from './checkpoint-files';
import { send, type Reply } from './http';
import { Mailer } from './mailer';
import { messagePage } from './pages';
import { Site } from './site';

function failure(error: unknown): Reply {
  if (!(error instanceof Refusal)) console.error(error);
  const { status, message } = error instanceof Refusal ? error : { status: 500, message: 'Something went wrong.' };
  // The rest of the request's body may be unread.
  return { status, html: messagePage(message), headers: { connection: 'close' } };
}

async function main([port = process.env.PORT ?? '3000', given, ...extra]: readonly string[]): Promise<void> {
  if (extra.length > 0) throw new InputError('Give a port and one folder at most, such as: 3000 signups');
  if (given !== undefined) mkdirSync(given, { recursive: true, mode: 0o700 });

  const server = createServer();
  const origin = await listen(server, port);
  const folder = given ?? mkdtempSync(join(tmpdir(), 'signup-'));
  const services = container.createChildContainer().registerInstance(Mailer, new Mailer(origin));
  const site = new Site(new Engine({ container: services, tenantId: 'demo' }), new CheckpointFiles(folder));
  server.on('request', (request, response) => {
    void site
      .answer(request)
      .catch(failure)
      .then((reply) => send(response, reply));
  });
  console.log(`Sign up at ${origin}/ (checkpoints go to ${folder})`);
}

main(process.argv.slice(2)).catch((error: unknown) => {
  console.error(error instanceof InputError ? error.message : error);
  process.exitCode = 1;
});
