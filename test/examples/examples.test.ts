import { execFile } from 'node:child_process';
import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { ROOT } from '../package/checkout.ts';
import { userFolder } from './user-folder.ts';

const EXAMPLES = join(ROOT, 'examples');

test.each(readdirSync(EXAMPLES).filter((name) => name.endsWith('.mjs')))(
  '%s passes its own assertions on the built package, and ends by itself',
  async (name) => {
    const cwd = userFolder('better-sqlite3', 'drizzle-orm');
    cpSync(EXAMPLES, cwd, { recursive: true });
    const { stdout } = await promisify(execFile)(process.execPath, [name], { cwd, timeout: 50_000 });
    expect(stdout).not.toBe('');
  },
);
