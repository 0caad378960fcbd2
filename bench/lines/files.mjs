import assert from 'node:assert/strict';
import { createReadStream, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { holds, nodePeer, program, pythonPeer, rowpipe, sawAll } from '../contenders.mjs';
import { need } from '../databases.mjs';
import { csvRows, digest, orders, variant } from '../inputs.mjs';
import { run } from '../measure.mjs';

async function* jsonLines(file) {
  for await (const line of createInterface({ input: createReadStream(file) })) yield JSON.parse(line);
}

const parsers = (file, names, once) =>
  Object.fromEntries(names.map((name) => [name, { command: nodePeer(name, file), once }]));

const reading = (format, file, csv, [peer, ...others]) => ({
  check: sawAll(csv),
  rowpipe: { command: program('read', format, file) },
  peers: parsers(file, [peer]),
  slowPeers: parsers(file, others, true),
});

const cyrillic = (text) => text.replace(/[a-z]/g, (letter) => String.fromCharCode(letter.charCodeAt(0) + 975));
const wide = (row) => ({
  ...row,
  ...Object.fromEntries(Array.from({ length: 190 }, (_, at) => [`c${at}`, Object.values(row)[at % 9]])),
});

/** Each has about as many bytes as the orders file, so some have fewer rows. */
const SHAPES = {
  '200 columns': (rows) => variant('wide', rows / 20, wide),
  'every cell quoted': (rows) => variant('quoted', rows, (row) => row, { quoteAll: true }),
  'non-Latin text': (rows) =>
    variant('cyrillic', rows, (row) => ({ ...row, customer: cyrillic(row.customer), note: cyrillic(row.note ?? '') })),
  'CRLF with semicolons': (rows) => variant('european', rows, (row) => row, { delimiter: ';', lineEnd: '\r\n' }),
  'long cells': (rows) =>
    variant('long', rows / 50, (row) => ({ ...row, note: `${row.note ?? 'none'}, `.repeat(300) })),
};

export const FILES = {
  'CSV to objects': async ({ rows }) => {
    const csv = await orders(rows);
    return { most: 1.25, ...reading('csv', csv, csv, ['uDSV', 'PapaParse', 'csv-parse']) };
  },
  'CSV to NDJSON': async ({ rows, folder }) => {
    const [csv, output] = [await orders(rows), join(folder, 'out.ndjson')];
    return {
      most: 1.6,
      check: holds(csv, () => digest(jsonLines(output))),
      rowpipe: { command: rowpipe('copy', csv, output) },
      peers: {
        DuckDB: () => ({ command: pythonPeer('duckdb', csv, output) }),
      },
      slowPeers: {
        Miller: () => ({
          command: [need('mlr', 'apt-get install miller'), '--icsv', '--ojsonl', 'cat', csv],
          output,
          once: true,
        }),
        'csv-parse': { command: nodePeer('csv-parse-to-ndjson', csv, output), once: true },
      },
    };
  },
  'CSV to Parquet': async ({ rows, folder }) => {
    const [csv, output] = [await orders(rows), join(folder, 'out.parquet')];
    return {
      check: () => sawAll(csv)(run(program('read', 'parquet', output))),
      rowpipe: { command: rowpipe('copy', csv, output) },
      peers: { DuckDB: () => ({ command: pythonPeer('duckdb', csv, output) }) },
    };
  },
  'Parquet to NDJSON': async ({ rows, folder }) => {
    const [csv, file, output] = [await orders(rows), join(folder, 'in.parquet'), join(folder, 'out.ndjson')];
    run(pythonPeer('duckdb', csv, file));
    return {
      check: holds(csv, () => digest(jsonLines(output))),
      rowpipe: { command: rowpipe('copy', file, output) },
      peers: { DuckDB: () => ({ command: pythonPeer('duckdb', file, output) }) },
    };
  },
  'Start-up: ten rows, CSV to NDJSON': async ({ folder }) => {
    const [csv, output] = [await orders(10), join(folder, 'ten.ndjson')];
    return {
      pairs: 21,
      check: () => assert.equal(readFileSync(output, 'utf8').trim().split('\n').length, 10),
      rowpipe: { command: rowpipe('copy', csv, output) },
      peers: { 'node -e 0': { command: [process.execPath, '-e', '0'], check: () => {} } },
    };
  },
};

export const MORE_FILES = {
  'CSV to CSV': async ({ rows, folder }) => {
    const [csv, output] = [await orders(rows), join(folder, 'out.csv')];
    return {
      most: 0.35,
      check: holds(csv, () => digest(csvRows(output))),
      rowpipe: { command: rowpipe('copy', csv, output) },
      peers: { 'csv-parse + csv-stringify': { command: nodePeer('csv-parse-to-csv', csv, output) } },
    };
  },
  'JSON array to objects': async ({ rows }) => ({
    most: 0.25,
    ...reading('json', await orders(rows, 'json'), await orders(rows), ['stream-json', 'JSON.parse']),
  }),
  'XML to objects': async ({ rows }) => ({
    most: 1.25,
    ...reading('xml', await orders(rows, 'xml'), await orders(rows), ['sax', 'saxes']),
  }),
  'CSV to XLSX': async ({ rows, folder }) => {
    const [csv, output] = [await orders(rows), join(folder, 'out.xlsx')];
    return {
      most: 1,
      megabytes: 250,
      check: () => sawAll(csv)(run(program('read', 'xlsx', output))),
      rowpipe: { command: rowpipe('copy', csv, output) },
      peers: { exceljs: { command: nodePeer('exceljs-write', csv, output) } },
    };
  },
  'XLSX to objects': async ({ rows, folder }) => {
    const [csv, file] = [await orders(rows), join(folder, 'in.xlsx')];
    run(rowpipe('copy', csv, file));
    return {
      most: 1,
      megabytes: 250,
      check: sawAll(csv),
      rowpipe: { command: program('read', 'xlsx', file) },
      // exceljs gives a few accented names with a wrong length, so only its rows are counted.
      peers: {
        exceljs: {
          command: nodePeer('exceljs-read', file),
          check: (printed) => assert.equal(JSON.parse(printed).rows, rows),
        },
      },
    };
  },
  ...Object.fromEntries(
    Object.entries(SHAPES).map(([shape, make]) => [
      `CSV to objects, ${shape}`,
      async ({ rows }) => {
        const csv = await make(rows);
        return reading('csv', csv, csv, ['uDSV', 'csv-parse']);
      },
    ]),
  ),
};
