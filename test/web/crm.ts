import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { convert, importer, loadProject } from 'rowpipe';
import { importHandler, toNodeHandler } from 'rowpipe/web';
import { expect, onTestFinished } from 'vitest';
import { openApiDocument } from '../../packages/web/src/api/open-api-document.ts';
import { matchPath } from '../../packages/web/src/handler/route.ts';
import { ROUTES } from '../../packages/web/src/routes/routes.ts';
import { freshDatabase } from '../support/databases.ts';
import { scratch } from '../support/files.ts';
import { LOOPBACK, listen } from '../support/loopback.ts';

const ID = {
  sqlite: 'integer primary key',
  postgres: 'serial primary key',
  mysql: 'integer auto_increment primary key',
};

const schema = (id: string) => [
  `create table companies (id ${id}, tenant_id integer not null, name varchar(60) not null, unique (tenant_id, name))`,
  `create table tags (id ${id}, tenant_id integer not null, name varchar(30) not null, unique (tenant_id, name))`,
  `create table contacts (id ${id}, tenant_id integer not null, email varchar(80) not null, name varchar(40) not null,
     company_id integer, joined date, credit decimal(10,3), cents integer, unique (tenant_id, email),
     foreign key (company_id) references companies (id))`,
  `create table contact_tags (contact_id integer not null, tag_id integer not null, primary key (contact_id, tag_id),
     foreign key (contact_id) references contacts (id), foreign key (tag_id) references tags (id))`,
  "insert into companies (tenant_id, name) values (1, 'Northwind'), (1, 'Contoso'), (1, 'Fabrikam'), (2, 'Globex')",
  `insert into contacts (tenant_id, email, name, company_id, cents) values
     (1, 'ada@example.com', 'Ada Byron', 1, 1250), (1, 'alan@example.com', 'Alan Turing', 2, 500),
     (2, 'ada@example.com', 'Ada of Globex', 4, 1)`,
];

export const CONTACTS = importer('contacts')
  .keyedBy('Email')
  .onDuplicate('update')
  .validate({ Email: 'required|email' })
  .map(['Name', 'Full name'], 'name')
  .map('Email', 'email')
  .relate('Company', { table: 'companies', match: 'name' })
  .map('Joined', 'joined')
  .map('Credit', 'credit')
  .mapAndTransform('Fee', 'cents', convert.decimal({ minorUnits: 2 }))
  .relateMany('Tags', { table: 'tags', match: 'name', separator: '|', createIfMissing: true });

/** Every object of the document is closed, so an answer with a member that it does not describe fails too. */
const ajv = new Ajv2020({ strict: false }).addSchema(
  JSON.parse(JSON.stringify(openApiDocument(ROUTES)), (_key, value) =>
    value?.properties ? { ...value, additionalProperties: false } : value,
  ),
  'api',
);

function expectDescribed(method: string, url: string, status: number, body) {
  const route = matchPath(ROUTES, new URL(url).pathname)?.routes.find((one) => one.method === method);
  const [name, value] = status >= 400 ? ['Error', body.error] : [route.gives, body];
  if (status < 400) expect(route.statuses ?? [200]).toContain(status);
  if (!name.includes('/')) expect(ajv.validate(`api#/components/schemas/${name}`, value), ajv.errorsText()).toBe(true);
}

/** Calls the API as a tenant, and holds each JSON answer to the OpenAPI document. */
export function clientOf(base: string, tenant?: number | string) {
  const send = async (method: string, path: string, given?, headers = {}) => {
    const isJson = given?.constructor === Object;
    const response = await fetch(base + path, {
      method,
      body: isJson ? JSON.stringify(given) : given,
      duplex: 'half',
      headers: {
        ...(tenant && { cookie: `tenant=${tenant}` }),
        ...(isJson && { 'content-type': 'application/json' }),
        ...headers,
      },
    });
    const bytes = Buffer.from(await response.arrayBuffer());
    const isAnswer = response.headers.get('content-type')?.startsWith('application/json;');
    const body = isAnswer ? JSON.parse(bytes.toString()) : bytes.toString().replace(/^\ufeff/, '');
    if (isAnswer) expectDescribed(method, base + path, response.status, body);
    return { status: response.status, headers: response.headers, body, bytes };
  };
  const ok = async (...request: Parameters<typeof send>) => {
    const { status, body } = await send(...request);
    expect(status, JSON.stringify(body)).toBeLessThan(300);
    return body;
  };
  const upload = async (file, name = 'contacts.csv', to = 'contacts') => {
    const created = await ok('POST', `/importers/${to}/uploads?name=${encodeURIComponent(name)}`, file);
    const path = `/importers/${to}/uploads/${created.id}`;
    return {
      ...created,
      path,
      change: (changes) => ok('PATCH', path, changes),
      check: () => ok('POST', `${path}/check?wait=30`),
      rows: (query = '') => ok('GET', `${path}/rows?${query}`),
      commit: (options = {}) => ok('POST', `${path}/commit?wait=30`, options),
    };
  };
  return { send, ok, upload };
}

export function tenantOf(request: Request) {
  const tenant = /tenant=(\d+)/.exec(request.headers.get('cookie') ?? '')?.[1];
  return tenant && { scope: { tenant_id: Number(tenant) } };
}

/** Two tenants' contacts, and a handler for them below /imports on loopback. */
export async function crm({ engine = 'sqlite', importers = {}, config = {}, settings = {}, ...options } = {}) {
  const db = await freshDatabase(engine, ...schema(ID[engine]));
  const project = await loadProject({ database: db, importers: { contacts: CONTACTS, ...importers }, ...config });
  const folder = join(scratch(), 'web');
  const errors = [];
  /** Each handler shares only the folder and the database with the others, as another process would. */
  const serve = async () => {
    const handler = importHandler(project, {
      authorize: tenantOf,
      importers: settings,
      folder,
      onError: (error) => errors.push(error),
      ...options,
    });
    onTestFinished(() => handler.close({ cancel: true }));
    const { port } = await listen(createServer(toNodeHandler(handler)));
    const base = `http://${LOOPBACK}:${port}/imports`;
    return { handler, base, one: clientOf(base, 1), two: clientOf(base, 2) };
  };
  const names = async (tenant = 1) =>
    (await db.query(`select name from contacts where tenant_id = ${tenant} order by name`)).map(({ name }) => name);
  return { db, project, folder, errors, names, serve, ...(await serve()) };
}

/** The contacts' importer, which stops before its first row until `open` is called. */
export function gated() {
  let open: () => void;
  const gate = new Promise<void>((resolve) => {
    open = resolve;
  });
  onTestFinished(() => open());
  return { open, closed: gate, slow: CONTACTS.beforeRow(() => gate) };
}

export async function workbook(rows, sheet = 'Sheet1') {
  const { from, xlsxSaver } = await import('rowpipe');
  const path = join(scratch(), 'book.xlsx');
  await from(rows).to(xlsxSaver(path, { sheet, header: false }));
  return readFileSync(path);
}
