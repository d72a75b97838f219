import { resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { Engine, Runner, WorkflowError, type DurableExecution } from 'stemflow';
import { SqliteStore } from 'stemflow/sqlite';
import { container } from 'tsyringe';
import { InputError } from '../shared/input-error';
import { MODEL } from './components';
import { ScriptedModel } from './scripted-model';
import { SupervisedAgent } from './supervised-agent';
import { AGENT_ID } from './toolbox';

/** Puts each tool call to the person, until there is an answer or the input ends. */
async function supervise(runner: Runner, agent: DurableExecution<SupervisedAgent>): Promise<void> {
  const replies = createInterface({ input: process.stdin })[Symbol.asyncIterator]();
  for (let printed = 0; ;) {
    await runner.handleDue();
    const [runtime, summary] = [await agent.get(), await agent.summary()];
    if (runtime === undefined) throw new InputError('Another process has finished this question.');
    const { rounds, call, answer } = runtime.context;
    for (const { tool, input, output } of rounds.slice(printed)) console.log(`  ${tool}(${input}) -> ${output}`);
    printed = rounds.length;

    if (runtime.done) {
      console.log(`  = ${answer}`);
      return void (await agent.remove());
    }
    if (summary?.trouble) throw new InputError(`${summary.trouble.error.message} Run this again to retry.`);
    if (runtime.currentState !== 'asking')
      throw new InputError('Another process is at work. Try again in a few seconds.');

    console.log(`May I run ${call?.tool}(${call?.input})? Type y or n.`);
    const reply = await replies.next();
    if (reply.done) return console.log('The agent will wait. Run the same command to go on.');
    if (/^\s*y(es)?\s*$/i.test(reply.value)) await agent.send('approve');
    else if (/^\s*no?\s*$/i.test(reply.value)) await agent.send('refuse');
  }
}

async function main([path, question = 'What do 3 kettles cost?', ...extra]: readonly string[]): Promise<void> {
  if (path === undefined || extra.length > 0)
    throw new InputError('Give a SQLite file, and perhaps a question in quotes.');
  const services = container
    .createChildContainer()
    .registerInstance(MODEL, new ScriptedModel())
    .registerInstance(AGENT_ID, 'buyer');
  const runner = await Runner.open({
    engine: new Engine({ container: services, tenantId: 'shop' }),
    store: new SqliteStore(resolve(process.env.INIT_CWD ?? '', path)),
    workflows: [SupervisedAgent],
  });
  try {
    const agent = runner.execution(SupervisedAgent, { executionId: question });
    const summary = await agent.summary();
    if (summary === undefined) await agent.start({ context: { question, rounds: [] } });
    else if (summary.trouble) await agent.retry();
    console.log(`${summary ? 'Going on with' : 'To the agent'}: ${question}`);
    await supervise(runner, agent);
  } finally {
    process.stdin.destroy();
    await runner.close();
  }
}

main(process.argv.slice(2)).catch((error: unknown) => {
  console.error(error instanceof InputError || error instanceof WorkflowError ? error.message : error);
  process.exitCode = 1;
});
