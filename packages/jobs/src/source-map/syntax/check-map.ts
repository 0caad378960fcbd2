import { readFileSync } from 'node:fs';
import { isPlainObject, messageOf, RowpipeError } from '@rowpipe/core';
import { parseJson } from '@rowpipe/text/json';
import type { SourceMapQuery } from '../definition.ts';
import { checkDataMap } from './check-data-map.ts';
import type { Syntax } from './expression-parser.ts';
import { MAX_DEPTH, Mistakes, placeOf } from './mistakes.ts';
import type { ObjectNode } from './tree.ts';

/** A map whose syntax is valid. Its names are checked later, against a source and a target. */
export interface CheckedMap {
  readonly file: string | undefined;
  readonly model: string | undefined;
  readonly query: SourceMapQuery | undefined;
  readonly root: ObjectNode;
}

/** Reads and parses a map's JSON file. */
export function readMapFile(file: string): unknown {
  try {
    return parseJson(new TextDecoder('utf-8', { fatal: true }).decode(readFileSync(file)));
  } catch (cause) {
    const what = cause instanceof SyntaxError ? 'is not JSON' : 'cannot be read';
    throw new RowpipeError('INVALID_OPTION', `the source map ${what} (${messageOf(cause)})`, { source: file, cause });
  }
}

function checkQuery(at: string, value: unknown, mistakes: Mistakes, depth: number): void {
  const names = depth === 0 ? ['table'] : ['table', 'parent_column', 'child_column'];
  const query =
    depth > MAX_DEPTH
      ? mistakes.add(at, `is more than ${MAX_DEPTH} levels deep`)
      : mistakes.object(at, value, [...names, 'relationships']);
  if (!query) return;
  for (const name of names) mistakes.name(`${at}.${name}`, query[name]);
  if (query.relationships === undefined) return;
  for (const [name, inner] of Object.entries(mistakes.object(`${at}.relationships`, query.relationships) ?? {})) {
    const place = placeOf(`${at}.relationships`, name);
    if (!/^[^.]+$/.test(name)) mistakes.add(place, 'needs a name without a dot');
    checkQuery(place, inner, mistakes, depth + 1);
  }
}

/** Throws one error that lists every mistake, each with its place in the map. */
export function checkMap(definition: unknown, syntax: Syntax, file: string | undefined): CheckedMap {
  if (!isPlainObject(definition)) {
    throw new RowpipeError('INVALID_OPTION', 'a source map must be an object that has data_map', { source: file });
  }
  const mistakes = new Mistakes(file);
  mistakes.object('', definition, ['$schema', 'model', 'query', 'data_map']);
  for (const name of ['$schema', 'model']) if (definition[name] !== undefined) mistakes.name(name, definition[name]);
  if (definition.query !== undefined) checkQuery('query', definition.query, mistakes, 0);
  const root = checkDataMap(definition.data_map, syntax, mistakes);
  mistakes.throwAny();
  return { file, model: definition.model, query: structuredClone(definition.query), root } as CheckedMap;
}
