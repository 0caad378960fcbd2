import {
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { run } from './measure.mjs';

export const here = (path) => fileURLToPath(new URL(path, import.meta.url));

/** Inputs are the same bytes every time, so they are kept between runs. */
const FOLDER = here('../.cache/bench/');

async function cached(name, make) {
  const file = join(FOLDER, name);
  if (existsSync(file)) return file;
  mkdirSync(FOLDER, { recursive: true });
  const part = `${file}.${process.pid}.part`;
  await make(part);
  renameSync(part, file);
  return file;
}

export const orders = (rows, format = 'csv') =>
  cached(`orders-${rows}.${format}`, (output) =>
    run([process.execPath, here('make-orders.mjs'), rows, format], { output }),
  );

export async function* csvRows(file) {
  const { udsvBatches } = await import('./peers/udsv-batches.mjs');
  for await (const rows of udsvBatches(file)) yield* rows;
}

const quoted = (text) => `"${text.replaceAll('"', '""')}"`;

/** The orders with each row changed, or in another dialect. */
export function variant(
  name,
  rows,
  change,
  { delimiter = ',', lineEnd = '\n', quoteAll = false, encoding = 'utf8' } = {},
) {
  const special = new RegExp(`["${delimiter}\n]`);
  const cell = (text) => (quoteAll || special.test(text) ? quoted(text.replaceAll('\n', lineEnd)) : text);
  const line = (cells) => cells.map((value) => cell(String(value ?? ''))).join(delimiter) + lineEnd;
  return cached(`${name}-${rows}.csv`, async (output) => {
    const file = openSync(output, 'w');
    let text;
    for await (const original of csvRows(await orders(rows))) {
      const row = change(original, Number(original.id));
      if (!row) continue;
      text = (text ?? line(Object.keys(row))) + line(Object.values(row));
      if (text.length < 65_536) continue;
      writeSync(file, text, null, encoding);
      text = '';
    }
    writeSync(file, text, null, encoding);
    closeSync(file);
  });
}

/** Sums that any lost, doubled or changed row would disturb. */
export async function digest(rows) {
  const sums = { rows: 0, ids: 0, quantities: 0, cents: 0, letters: 0, notes: 0, days: 0, accented: 0 };
  for await (const { id, quantity, price, customer, note, ordered_on } of rows) {
    sums.rows++;
    sums.ids += Number(id);
    sums.quantities += Number(quantity);
    sums.cents += Math.round(Number(price) * 100);
    sums.letters += customer.length;
    sums.notes += note?.length ?? 0;
    sums.days += new Date(ordered_on) / 86_400_000;
    if (customer.endsWith('Müller')) sums.accented++;
  }
  return sums;
}

export async function digestOfInput(file) {
  const stored = await cached(`${file.slice(FOLDER.length)}.sums`, async (output) =>
    writeFileSync(output, JSON.stringify(await digest(csvRows(file)))),
  );
  return JSON.parse(readFileSync(stored, 'utf8'));
}
