import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { readProjectFile } from '../package/checkout.ts';
import { CRM, freshTenants } from '../tenants/fresh-tenants.ts';
import { userFolder } from './user-folder.ts';

const MADE_BY_ORM = 'id text primary key, updated_at TIME not null';

const PAGES = {
  'docs/reference/tenants.md': {
    ...CRM,
    companies: `deleted_at TIME, ${CRM.companies}`,
    contacts: CRM.contacts.replace('unique (tenant_id, email),', ''),
  },
  'docs/reference/orms.md': {
    companies: `${MADE_BY_ORM}, name text`,
    contacts: `${MADE_BY_ORM}, email text unique, company_id text references companies (id)`,
  },
};

// The recipes that need an ORM are run by test/extended/orms.test.ts.
test.each(Object.keys(PAGES))('the programs of %s print what their comments say', async (page) => {
  const { url } = await freshTenants('sqlite', PAGES[page]);
  const cwd = userFolder();
  const programs = [...readProjectFile(page).matchAll(/^```ts\n([\s\S]*?)^```/gm)].map(([, code]) => code);
  const options = { module: ts.ModuleKind.ESNext, target: ts.ScriptTarget.ESNext };
  for (const [at, code] of programs.entries()) writeFileSync(join(cwd, `${at}.mjs`), ts.transpile(code, options));
  writeFileSync(join(cwd, 'all.mjs'), programs.map((_, at) => `await import('./${at}.mjs');`).join('\n'));
  const env = { ...process.env, DATABASE_URL: url };
  const { stdout } = await promisify(execFile)(process.execPath, ['all.mjs'], { cwd, env });
  const said = [...programs.join('').matchAll(/^console\.log.*; \/\/ (.*)$/gm)].map(([, line]) => line);
  expect(stdout.trim().split('\n')).toEqual(said);
});
