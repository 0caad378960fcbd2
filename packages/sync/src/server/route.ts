import type { IncomingMessage } from 'node:http';
import { decodePart } from '@rowpipe/files/http';
import { PROTOCOL_VERSION } from '../protocol/limits.ts';
import { type Answer, Denial } from './answer.ts';
import { filesAnswer, listAnswer } from './folder-answers.ts';
import type { Offer } from './handler-options.ts';
import { requestBody } from './request-body.ts';
import { hashAnswer, rowsAnswer, schemaOf } from './table-answers.ts';

/** Matches the end of a path, so that the handler need not know where it is mounted. */
const ROUTE = /\/v(\d+)\/(?:manifest|tables\/([^/]+)\/(schema|hash|rows)|folders\/([^/]+)\/(hashes|files))$/;

function offered<T>(all: ReadonlyMap<string, T>, kind: string, name: string): T {
  const found = all.get(decodePart(name));
  if (found === undefined) throw new Denial(404, `no such ${kind} is offered`);
  return found;
}

export async function route(
  offer: Offer,
  request: IncomingMessage,
  parsed: unknown,
  signal: AbortSignal,
): Promise<Answer> {
  const match = ROUTE.exec((request.url ?? '').split('?')[0]);
  if (!match) throw new Denial(404, 'there is no such operation');
  const [, version, tableName, ofTable, folderName, ofFolder] = match;
  if (version !== String(PROTOCOL_VERSION)) {
    throw new Denial(400, `this server speaks version ${PROTOCOL_VERSION} of the sync protocol`);
  }
  const allow = ofFolder === 'files' ? 'POST' : 'GET';
  if (request.method !== allow) throw new Denial(405, `the method must be ${allow}`, { allow });

  if (tableName !== undefined) {
    const table = offered(offer.tables, 'table', tableName);
    if (ofTable === 'schema') return { json: await schemaOf(table) };
    return ofTable === 'hash' ? hashAnswer(table, signal) : rowsAnswer(table, request.headers['if-none-match'], signal);
  }
  if (folderName !== undefined) {
    const folder = offered(offer.folders, 'folder', folderName);
    return ofFolder === 'hashes' ? listAnswer(folder, signal) : filesAnswer(folder, await requestBody(request, parsed));
  }
  const { hasher, tables, folders } = offer;
  return {
    json: { version: PROTOCOL_VERSION, hasher: hasher.name, tables: [...tables.keys()], folders: [...folders.keys()] },
  };
}
