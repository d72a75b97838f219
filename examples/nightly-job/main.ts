import { testRunner } from 'stemflow/testing';
import { NightlyJob } from './nightly-job';

// Berlin has no 02:30 on the third of these four nights.
async function main(): Promise<void> {
  const runner = await testRunner({ workflows: [NightlyJob], now: new Date('2030-03-29') });
  // A service does this each time that it starts.
  await runner.execution(NightlyJob, { executionId: 'export' }).start({ context: {}, ifAbsent: true });
  await runner.advance('4d');
  await runner.close();
}

void main();
