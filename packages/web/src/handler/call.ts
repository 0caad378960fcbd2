import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { invalidOption, isPlainObject } from '@rowpipe/core';
import { checkScope, type Database, type Scope, scopeKey } from '@rowpipe/databases/contracts';
import type { ImporterDefinition } from '@rowpipe/jobs/importer';
import { badRequest, notFound } from '../http/refusal.ts';
import type { Action } from './handler-options.ts';
import type { Service } from './service.ts';

/** A request that has found its route. */
export interface Visit {
  readonly service: Service;
  readonly request: Request;
  readonly context: unknown;
  readonly query: URLSearchParams;
  /** The `{id}` of its path. */
  readonly id: string;
}

/** A request that `authorize` has allowed, for one importer or exporter. */
export interface Call extends Visit {
  readonly name: string;
  readonly scope: Scope | undefined;
  readonly scopeKey: string;
  /** Holds all that is stored for the scope, so no id can lead to another's. */
  readonly folder: string;
}

export const digestOf = (value: unknown): string =>
  createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 32);

export const scopeKeyOf = (scope: Scope | undefined): string => (scope ? digestOf(scopeKey(scope)) : 'unscoped');

/** A slip such as returning the user, or a tenant that is undefined, must not open the whole database. */
function grantedScope(grant: unknown): Scope | undefined {
  if (grant === true) return undefined;
  if (isPlainObject(grant) && Object.keys(grant).join() === 'scope')
    return checkScope('authorize', grant.scope as Scope);
  throw invalidOption('importHandler', 'authorize must give true or { scope } to allow a request');
}

/** Nothing if `authorize` refuses. */
export async function authorized(visit: Visit, action: Action, name: string): Promise<Call | undefined> {
  const { settings } = visit.service;
  const grant = await settings.authorize(visit.request, { action, importer: name, context: visit.context });
  if (!grant) return undefined;
  const scope = grantedScope(grant);
  const key = scopeKeyOf(scope);
  return { ...visit, name, scope, scopeKey: key, folder: join(settings.folder, 'scopes', key) };
}

export function definitionOf({ service, name }: Call): ImporterDefinition {
  const definition = service.project.importers.get(name);
  if (!definition) throw notFound('importer');
  return definition;
}

export const databaseOf = ({ service, scope }: Call): Promise<Database> => service.project.database(scope);

export function numberParameter({ query }: Visit, name: string, usual: number, most = 2 ** 31): number {
  const text = query.get(name);
  if (text === null) return usual;
  if (/^\d+$/.test(text) && Number(text) <= most) return Number(text);
  throw badRequest(`${name} must be a whole number up to ${most}`);
}

/** The first of `choices` by default. */
export function choiceParameter<T extends string>({ query }: Visit, name: string, choices: readonly T[]): T {
  const text = query.get(name) ?? choices[0];
  if (choices.includes(text as T)) return text as T;
  throw badRequest(`${name} must be one of ${choices.join(', ')}`);
}

/** Those of several importers or exporters that `authorize` allows. */
export async function allowedCalls(visit: Visit, action: Action, names: Iterable<string>): Promise<Call[]> {
  const calls: (Call | undefined)[] = [];
  for (const name of names) calls.push(await authorized(visit, action, name));
  return calls.filter((call) => call !== undefined);
}
