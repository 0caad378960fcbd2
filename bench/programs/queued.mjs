// The relational import as a project: queued.mjs FILE URL [REDIS WORKERS]. Without Redis it runs in the process.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { importer, loadProject, startWorker } from 'rowpipe';

const [file, database, url, workers] = process.argv.slice(2);
const sales = importer('sales')
  .fromSource(file)
  .keyedBy('id')
  .onDuplicate('update')
  .map('id', 'number')
  .map('sku')
  .map('quantity')
  .map('price')
  .map('ordered_on')
  .relate('category', { table: 'categories', match: 'name', createIfMissing: true })
  .relateMany('tags', { table: 'tags', match: 'name', separator: '|', createIfMissing: true });
const project = await loadProject({ database, importers: { sales } });
const queue = url && { url, prefix: 'rowpipe-bench' };

if (process.send) {
  const worker = await startWorker(project, queue);
  if (process.connected) await once(process, 'disconnect');
  await worker.close();
} else {
  const start = () => fork(fileURLToPath(import.meta.url), [file, database, url]);
  const children = Array.from({ length: Number(workers ?? 0) }, start);
  const ended = children.map((child) => once(child, 'exit'));
  try {
    await project.import('sales', { queue });
  } finally {
    for (const child of children) if (child.connected) child.disconnect();
    await Promise.all(ended);
  }
}
await project.close();
