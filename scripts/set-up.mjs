// Makes a checkout ready to run, with nothing but Node and npm: installs and builds, where either is out of date.
import { spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const read = (file) => (existsSync(file) ? readFileSync(file, 'utf8') : undefined);
const { packageManager } = JSON.parse(read('package.json'));

// Where no prebuilt SQLite driver can be downloaded it is compiled, and Node's own headers save a second download.
const env = { JOBS: 'max', ...process.env };
const prefix = dirname(dirname(process.execPath));
if (existsSync(join(prefix, 'include/node/node.h'))) env.npm_config_nodedir ??= prefix;

function pnpm(...args) {
  const options = { env, stdio: 'inherit', shell: process.platform === 'win32' };
  const { status, error } = spawnSync('npx', ['--yes', packageManager, ...args], options);
  if (status === 0) return;
  console.error(`Setting up failed at: pnpm ${args.join(' ')}${error ? ` (${error.message})` : ''}`);
  process.exit(status ?? 1);
}

function sqliteLoads() {
  return spawnSync(process.execPath, ['-e', "new (require('better-sqlite3'))(':memory:')"]).status === 0;
}

function isBuilt() {
  if (!existsSync('dist/bin.js') || !existsSync('dist/index.d.cts')) return false;
  const folders = ['src', ...readdirSync('packages').map((name) => join('packages', name, 'src'))].filter(existsSync);
  const sources = folders
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name)))
    .filter((file) => !/\.test(-d)?\.ts$/.test(file));
  const built = statSync('dist/bin.js').mtimeMs;
  return [...sources, 'package.json', 'tsdown.config.ts'].every((file) => statSync(file).mtimeMs <= built);
}

const INSTALLED_LOCK = 'node_modules/.installed-lock.yaml';
if (read(INSTALLED_LOCK) !== read('pnpm-lock.yaml')) {
  pnpm('install', '--frozen-lockfile', '--config.confirm-modules-purge=false');
  copyFileSync('pnpm-lock.yaml', INSTALLED_LOCK);
}
// After an install without scripts, or a change of Node's version.
if (!sqliteLoads()) pnpm('rebuild', 'better-sqlite3');
if (!isBuilt()) pnpm('run', 'build');
