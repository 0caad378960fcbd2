// Reads a file's rows as objects: read.mjs FORMAT FILE
import { csvReader, from, jsonReader, parquetReader, xlsxReader, xmlReader } from 'rowpipe';
import { Counter } from './counter.mjs';

const [format, file] = process.argv.slice(2);
const counter = new Counter();
const reader = { csv: csvReader, json: jsonReader, xml: xmlReader, xlsx: xlsxReader, parquet: parquetReader }[format];
await from(reader(file)).each((row) => counter.add(row));
console.log(JSON.stringify(counter));
