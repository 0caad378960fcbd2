// A request's body is imported as it arrives. The answer has the counts, and what is wrong with each bad row.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect, importer } from 'rowpipe';

const db = await connect('sqlite::memory:');
await db.query('create table subscribers (id integer primary key, email text not null unique, name text)');

const subscribers = importer('subscribers')
  .keyedBy('Email')
  .onDuplicate('update')
  .validate({ Email: 'required|email' })
  .map('Email', 'email')
  .map('Name', 'name')
  .maxErrors(2);

const FAULTS_OF_THE_UPLOAD = ['TOO_MANY_ERRORS', 'MALFORMED_INPUT', 'AMBIGUOUS_INPUT', 'COLUMN_MISMATCH'];

const server = createServer(async (request, response) => {
  const rejects = [];
  const answer = (status, body) =>
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify({ ...body, rejects }));
  try {
    // The format, encoding and delimiter are told from the content. An upload that breaks off changes nothing.
    const { inserted, updated } = await subscribers.run(db, {
      source: request,
      onReject: ({ origin, problems }) =>
        rejects.push(...problems.map(({ field, reason }) => ({ line: origin.line, field, reason }))),
    });
    answer(200, { inserted, updated });
  } catch (error) {
    answer(FAULTS_OF_THE_UPLOAD.includes(error.code) ? 422 : 500, { error: error.code });
  }
});
await once(server.listen(0, '127.0.0.1'), 'listening');

const upload = (body) => fetch(`http://127.0.0.1:${server.address().port}/`, { method: 'POST', body });

const accepted = await upload('E-MAIL;NAME\nada@example.com;Ada\nnobody;Bob\ncy@example.com;Cy\n');
const result = await accepted.json();
console.log(result);
assert.deepEqual(result, {
  inserted: 2,
  updated: 0,
  rejects: [{ line: 3, field: 'E-MAIL', reason: 'is not an email address' }],
});

const refused = await upload('Email,Name\nada@example.com,Changed\na,A\nb,B\nc,C\n');
assert.equal(refused.status, 422);
assert.equal((await refused.json()).error, 'TOO_MANY_ERRORS');
assert.deepEqual(await db.query('select name from subscribers order by id'), [{ name: 'Ada' }, { name: 'Cy' }]);

server.close();
await db.close();
