// A server that gets a file from another process and commits it: upload.mjs FILE URL
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { promisify } from 'node:util';
import { importer, loadProject } from 'rowpipe';
import { importHandler, toNodeHandler } from 'rowpipe/web';

const [file, database] = process.argv.slice(2);
const folder = mkdtempSync(join(tmpdir(), 'rowpipe-upload-'));
const project = await loadProject({ database, importers: { orders: importer('orders') } });
const handler = importHandler(project, { authorize: () => true, folder });
const server = createServer(toNodeHandler(handler));
await once(server.listen(0, '127.0.0.1'), 'listening');
await project.database();
// Node loads `Request` and its relatives on first use, which a server does once.
await handler(new Request('http://localhost/importers'));

const uploads = `http://127.0.0.1:${server.address().port}/importers/orders/uploads`;
const post = async (...args) =>
  JSON.parse((await promisify(execFile)('curl', ['-sSf', '--noproxy', '*', '-X', 'POST', ...args])).stdout);
const marks = {};
server.once('request', (request, response) => {
  request.once('end', () => Object.assign(marks, { arrived: performance.now() }));
  response.once('finish', () => Object.assign(marks, { answered: performance.now() }));
});

const stalls = monitorEventLoopDelay({ resolution: 5 });
stalls.enable();
const started = performance.now();
const { id } = await post('-T', file, `${uploads}?name=orders.csv`);
const uploadSeconds = (performance.now() - started) / 1000;
let run;
do run = await post(`${uploads}/${id}/commit?wait=60`);
while (run.status === 'running');
const stallMs = stalls.max / 1e6;
console.log(
  JSON.stringify({ uploadSeconds, columnsMs: marks.answered - marks.arrived, stallMs, commitMs: run.durationMs }),
);

server.close();
await handler.close();
await project.close();
rmSync(folder, { recursive: true });
