// A process that runs one of the cases, which its arguments name, and prints what came of it.
import { CASES } from './cases';

const [group, name] = process.argv.slice(2);
Promise.resolve()
  .then(CASES[group][name][0])
  .catch((error) => error.message)
  .then((outcome) => process.stdout.write(String(outcome)));
