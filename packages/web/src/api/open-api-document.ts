import type { Route } from '../handler/route.ts';
import { SCHEMAS } from './views.ts';

const ref = (name: string): object => ({ $ref: `#/components/schemas/${name}` });

const STATUSES: Readonly<Record<number, string>> = { 200: 'Done', 201: 'Created', 202: 'Still running', 204: 'Done' };
const INTEGERS = ['wait', 'limit', 'offset', 'cause'];
const BYTES = { type: 'string', contentMediaType: 'application/octet-stream' };
const FILE = {
  'application/octet-stream': { schema: BYTES },
  'multipart/form-data': { schema: { type: 'object', required: ['file'], properties: { file: BYTES } } },
};
const REFUSAL = {
  description: 'A refusal or a failure',
  content: {
    'application/json': { schema: { type: 'object', required: ['error'], properties: { error: ref('Error') } } },
  },
};

const contentOf = (name: string): object =>
  name.includes('/') ? { [name]: {} } : { 'application/json': { schema: ref(name) } };

function operationOf({ path, operationId, summary, query = {}, body, gives, statuses = [200], access }: Route): object {
  const text = { type: 'string' };
  const names = [...path.matchAll(/\{(\w+)\}/g)].map(([, name]) => name);
  const inPath = names.map((name) => ({ name, in: 'path', required: true, schema: text }));
  const inQuery = Object.entries(query).map(([name, description]) => ({
    ...{ name, in: 'query', description },
    schema: INTEGERS.includes(name) ? { type: 'integer', minimum: 0 } : text,
  }));
  const inHeader = operationId === 'importFile' ? [{ name: 'Idempotency-Key', in: 'header', schema: text }] : [];
  const successes = statuses.map((status) => [
    status,
    { description: STATUSES[status], content: gives && contentOf(gives) },
  ]);
  return {
    ...{ operationId, summary, 'x-access': access },
    parameters: [...inPath, ...inQuery, ...inHeader],
    requestBody: body && { required: body === 'file', content: body === 'file' ? FILE : contentOf(body) },
    responses: { ...Object.fromEntries(successes), default: REFUSAL },
  };
}

/** A schema in which each named schema that it holds is a reference. */
function withReferences(schema: object): object {
  const names = new Map<unknown, string>(Object.entries(SCHEMAS).map(([name, one]) => [one, name]));
  const refer = (key: string, part: unknown): unknown =>
    key && names.has(part) ? ref(names.get(part) as string) : part;
  return JSON.parse(JSON.stringify(schema, refer));
}

/** It is made from the table of routes that answers requests, so the two cannot drift apart. */
export function openApiDocument(routes: readonly Route[]): object {
  const paths: Record<string, object> = {};
  for (const route of routes)
    paths[route.path] = { ...paths[route.path], [route.method.toLowerCase()]: operationOf(route) };
  return {
    openapi: '3.1.0',
    info: { title: 'rowpipe imports', version: '1', description: "The application's own authentication applies." },
    // Relative to this document, and so right below any path.
    servers: [{ url: '.' }],
    paths,
    components: {
      schemas: Object.fromEntries(Object.entries(SCHEMAS).map(([name, one]) => [name, withReferences(one)])),
    },
  };
}
