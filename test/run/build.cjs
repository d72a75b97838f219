// Bundles lib/ for the tests, as `npm run build` does. A bundle loads several times faster than hundreds of files, and a
// run starts hundreds of processes. Its folder is named by a hash of the source, so it is never out of date.
const { createHash } = require('node:crypto');
const {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
} = require('node:fs');
const { dirname, join, resolve } = require('node:path');

const ROOT = dirname(require.resolve('../../package.json'));
const BUILDS = join(ROOT, 'test/.cache/builds');
const HOUR = 3_600_000;

function hashOfSource() {
  const sources = readdirSync(join(ROOT, 'lib'), { recursive: true }).filter((name) => /\.\w+$/.test(name));
  const settings = ['rolldown.config.mjs', 'tsconfig.json', require.resolve('rolldown/package.json')];
  const hash = createHash('sha256');
  for (const file of [...sources.sort().map((name) => join('lib', name)), ...settings]) {
    hash.update(`${file}\0${readFileSync(resolve(ROOT, file), 'utf8')}\0`);
  }
  return hash.digest('hex').slice(0, 20);
}

/** Built aside and renamed, so that another run never loads half of it. */
function build(folder) {
  const manifest = require.resolve('rolldown/package.json');
  const rolldown = join(dirname(manifest), require(manifest).bin.rolldown);
  const draft = `${folder}-${process.pid}`;
  require('node:child_process').execFileSync(
    process.execPath,
    [rolldown, '-c', '--logLevel', 'warn', '--sourcemap', '--dir', draft],
    { cwd: ROOT },
  );
  try {
    renameSync(draft, folder);
  } catch (error) {
    if (!existsSync(folder)) throw error;
    rmSync(draft, { recursive: true });
  }
}

/** A recent one may be in use by a run that is still going. */
function removeOldBuilds() {
  for (const folder of readdirSync(BUILDS).map((name) => join(BUILDS, name))) {
    const age = Date.now() - statSync(folder, { throwIfNoEntry: false })?.mtimeMs;
    if (age > HOUR) rmSync(folder, { recursive: true, force: true });
  }
}

function currentBuild() {
  const folder = join(BUILDS, hashOfSource());
  if (existsSync(folder)) utimesSync(folder, new Date(), new Date());
  else {
    mkdirSync(BUILDS, { recursive: true });
    removeOldBuilds();
    build(folder);
  }
  return folder;
}

// The first process of a run finds the build, and those that it starts inherit the answer.
if (dirname(process.env.STEMFLOW_TEST_BUILD ?? '') !== BUILDS) process.env.STEMFLOW_TEST_BUILD = currentBuild();

/** The folder that stands for dist/. */
exports.BUILD = process.env.STEMFLOW_TEST_BUILD;
