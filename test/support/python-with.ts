import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { needProgram, reportMissing } from './programs.ts';

const CACHE = fileURLToPath(new URL('../../.cache/', import.meta.url));
const HOW_TO_GET = 'apt-get install python3-venv, and let pip reach its index';
const run = promisify(execFile);

/**
 * A Python that has these packages, in a virtual environment under `.cache/`. That is built under another name
 * and then renamed, so test files that run side by side never see half of one.
 */
export async function pythonWith(packages: readonly string[]) {
  const folder = join(CACHE, `python-${createHash('sha256').update(packages.join()).digest('hex').slice(0, 8)}`);
  const python = join(folder, 'bin/python3');
  if (existsSync(python)) return python;
  const system = needProgram(['python3', 'python'], HOW_TO_GET);
  if (!system) return undefined;
  mkdirSync(CACHE, { recursive: true });
  const building = mkdtempSync(`${folder}-`);
  try {
    await run(system, ['-m', 'venv', building]);
    await run(join(building, 'bin/python3'), ['-m', 'pip', 'install', '--quiet', '--no-compile', ...packages]);
    renameSync(building, folder);
  } catch (error) {
    if (!existsSync(python)) return reportMissing(`Python with ${packages.join(' ')}`, `${HOW_TO_GET}\n${error}`);
  } finally {
    rmSync(building, { recursive: true, force: true });
  }
  return python;
}
