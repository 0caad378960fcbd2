// Reads a file's rows as objects: read.mjs FORMAT FILE
import * as rowpipe from 'rowpipe';
import { Counter } from './counter.mjs';

const [format, file] = process.argv.slice(2);
const counter = new Counter();
await rowpipe.from(rowpipe[`${format}Reader`](file)).each((row) => counter.add(row));
console.log(JSON.stringify(counter));
