import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { Missing, need } from './databases.mjs';
import { digestOfInput, here } from './inputs.mjs';
import { run } from './measure.mjs';

const PYTHON = here('../.cache/bench-python/');

export const rowpipe = (...args) => [process.execPath, here('../dist/bin.js'), ...args];
export const program = (name, ...args) => [process.execPath, here(`programs/${name}.mjs`), ...args];
export const nodePeer = (...args) => [process.execPath, here('peers/node.mjs'), ...args];

/** Peers have a folder of their own, so that neither the product nor its tests install them. */
export function installNodePeers() {
  if (existsSync(here('peers/node_modules/udsv'))) return;
  run(['npm', 'install', '--prefix', here('peers'), '--no-package-lock', '--ignore-scripts']);
}

let installed = false;

export function python() {
  try {
    if (!existsSync(`${PYTHON}bin/pip`)) run([need('python3'), '-m', 'venv', PYTHON]);
    if (!installed) run([`${PYTHON}bin/pip`, 'install', '-q', '-r', here('peers/requirements.txt')]);
    installed = true;
  } catch (error) {
    throw new Missing(`pip could not install the Python peers: ${error.message.split('\n')[0]}`);
  }
  return `${PYTHON}bin/python3`;
}

export const pythonPeer = (...args) => [python(), here('peers/peers.py'), ...args];

/** The wheel carries the program itself. */
export function sling() {
  const find = "import glob, site; print(*glob.glob(site.getsitepackages()[0] + '/sling*/bin/sling-*'))";
  const path = run([python(), '-c', find]).trim();
  if (!path) throw new Missing('pip has no Sling for this platform');
  run(['chmod', '+x', path]);
  return path;
}

/** Checks what a program that only reads has printed. */
export const sawAll = (csv) => async (printed) => {
  const { rows, letters } = await digestOfInput(csv);
  assert.deepEqual(JSON.parse(printed), { rows, letters });
};

/** Checks that a target holds the rows of a CSV file. */
export const holds = (csv, digestOfTarget) => async () =>
  assert.deepEqual(await digestOfTarget(), await digestOfInput(csv));
