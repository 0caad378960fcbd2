// Takes the project in ./shop through an import, an export and a second import, in a temporary copy of it.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { connect, loadProject } from 'rowpipe';

const bin = fileURLToPath(new URL('bin.js', import.meta.resolve('rowpipe')));
const folder = mkdtempSync(join(tmpdir(), 'rowpipe-demo-'));
const read = (file) => readFileSync(join(folder, file), 'utf8');
const heading = (text) => console.log(`\n## ${text}`);
const show = (file) => console.log(`\n$ cat ${file}\n${read(file).trimEnd()}`);

function rowpipe(line, expectedCode = 0) {
  console.log(`\n$ rowpipe ${line}`);
  const { status } = spawnSync(process.execPath, [bin, ...line.split(' ')], { cwd: folder, stdio: ['ignore', 1, 1] });
  if (status !== expectedCode) throw new Error(`rowpipe ${line} ended with the code ${status}`);
}

async function sql(statements) {
  const db = await connect(`sqlite:${join(folder, 'shop.db')}`);
  try {
    for (const statement of statements.split(';').filter((text) => text.trim())) await db.query(statement);
  } finally {
    await db.close();
  }
}

try {
  cpSync(new URL('shop', import.meta.url), folder, { recursive: true });
  await sql(read('schema.sql'));

  heading('A shop in four related files (see examples/demo/shop)');
  rowpipe('list');

  heading('Import: dependencies first, in one transaction, with bad rows set aside');
  rowpipe('import orders', 3);
  show('rejects/products.csv');

  heading('The application adds a customer, and the same definitions run backwards');
  await sql("insert into customers (name, email, since) values ('Night Bakery', 'oven@bakery.example', '2026-02-01')");
  rowpipe('export');
  show('data/products.csv');
  show('data/customers.csv');

  heading('Import the exported files, this time from a program');
  const project = await loadProject(folder);
  const { runs, read: total, unchanged } = await project.import().finally(() => project.close());
  console.log();
  for (const run of runs) console.log(`${run.name}: ${run.read} rows read, ${run.unchanged} unchanged`);
  if (unchanged !== total) throw new Error(`only ${unchanged} of ${total} rows were unchanged`);
  console.log(`\nAll ${total} rows are unchanged.`);

  if (process.argv.includes('--ui')) {
    heading('The same shop in a browser');
    console.log(`Drop a file from ${join(folder, 'data')} on the page.`);
    // Ctrl-C ends the server, and this process then removes the folder.
    process.on('SIGINT', () => {});
    rowpipe('ui');
  } else {
    console.error('\nTo open this shop in the import page, run: npm run demo -- --ui');
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
