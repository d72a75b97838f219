export { testRunner, type TestRunner, type TestRunnerOptions } from './test-runner';
