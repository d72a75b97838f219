import { cpus } from 'node:os';
import { checkpoints } from './checkpoints';
import { children } from './children';
import { consolePages } from './console';
import { durableFlows } from './durable-flows';
import { flatMachine } from './flat-machine';
import { invocationScale } from './invocation-scale';
import { loadTime } from './load-time';
import type { Row, Suite } from './measure';
import { pipelineScale } from './pipeline-scale';
import { postgresEvents } from './postgres-events';
import { realEvents } from './real-events';
import { sqliteSends } from './sqlite-sends';
import { statecharts } from './statecharts';
import { storeScale } from './store-scale';
import { streams } from './streams';
import { takeover } from './takeover';
import { typeCheck } from './type-check';
import { waiters } from './waiters';
import { warmUp } from './warm-up';

const SUITES: Record<string, Suite> = {
  flat: flatMachine,
  'real-events': realEvents,
  streams,
  'pipeline-scale': pipelineScale,
  checkpoints,
  statecharts,
  load: loadTime,
  'type-check': typeCheck,
  sqlite: sqliteSends,
  postgres: postgresEvents,
  'store-scale': storeScale,
  flows: durableFlows,
  'invocation-scale': invocationScale,
  children,
  takeover,
  waiters,
  console: consolePages,
};

function cells({ work, against, ours, theirs, ratio, target, atMost }: Row) {
  const isMet = target !== undefined && (atMost ? ratio <= target : ratio >= target);
  const verdict = target === undefined ? '' : `${atMost ? '≤' : '≥'} ${target}: ${isMet ? 'met' : 'MISSED'}`;
  return [work, against, ours, theirs, ratio.toFixed(ratio < 10 ? 2 : 1), verdict];
}

async function main(names: string[]) {
  const unknown = names.find((name) => !Object.hasOwn(SUITES, name));
  if (unknown) throw new Error(`No suite '${unknown}'. The suites are ${Object.keys(SUITES).join(', ')}.`);

  await warmUp();
  const table = [['work', 'against', 'ours', 'theirs', 'ratio', 'target']];
  for (const name of names.length > 0 ? names : Object.keys(SUITES)) {
    console.error(`measuring ${name}`);
    table.push(...(await SUITES[name]()).map(cells));
  }

  const widths = table[0].map((_, column) => Math.max(...table.map((row) => row[column].length)));
  table.splice(
    1,
    0,
    widths.map((width) => '-'.repeat(width)),
  );
  console.log(`\nNode ${process.version}, ${cpus().length} cores, ${cpus()[0].model}\n`);
  for (const row of table) console.log(`| ${row.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`);
}

main(process.argv.slice(2)).catch((error) => {
  console.error(error);
  process.exitCode = 1;
});
