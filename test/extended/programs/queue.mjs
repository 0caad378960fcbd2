import { deepEqual } from 'node:assert/strict';
import { connect, importer, loadProject, startWorker } from 'rowpipe';

const [address, url, prefix] = process.argv.slice(2);
const database = await connect(address);
await database.query('create table items (n integer)');
const items = importer('items')
  .fromSource([{ n: 1 }, { n: 'x' }, { n: 3 }])
  .map('n');
const project = await loadProject({ database, importers: { items } });

const worker = await startWorker(project, { url, prefix });
const { inserted, rejected } = await project.import('items', { queue: { url, prefix }, chunkSize: 1, maxErrors: 1 });
deepEqual([inserted, rejected], [2, 1]);
deepEqual(await database.query('select n from items order by n'), [{ n: 1 }, { n: 3 }]);
await worker.close();
await database.close();
console.log('passed');
