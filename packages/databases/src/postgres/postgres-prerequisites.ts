import type { LeftOut, Prerequisite } from '../catalog/index.ts';
import type { Database } from '../contracts/index.ts';
import { doubleQuote } from '../sql/index.ts';
import { TYPE } from './postgres-catalog-queries.ts';
import { literal } from './postgres-settings.ts';

/** `present` is an expression that is null where the target lacks it. */
export type NativePrerequisite = Prerequisite & { readonly present: string };

export interface Needs {
  readonly extensions: readonly string[];
  readonly function: boolean;
}

export interface FoundCheck {
  readonly name: string;
  readonly definition: string;
  readonly valid: boolean;
  readonly needs: Needs;
}

interface FoundType {
  readonly sql: string;
  readonly builtIn: boolean;
  readonly isDomain: boolean;
  readonly isArray: boolean;
  readonly extension: string | null;
  readonly schema: string | null;
  readonly parts: readonly number[];
  readonly definition: string | null;
  readonly checks: readonly FoundCheck[];
}

export const schemaPrerequisite = (name: string): NativePrerequisite => ({
  text: `create schema ${doubleQuote(name)}`,
  undo: `drop schema ${doubleQuote(name)}`,
  present: `to_regnamespace(${literal(doubleQuote(name))})`,
});

/** Gathers the extensions, schemas, types and sequences that a table needs, each after those that it needs itself. */
export class Prerequisites {
  readonly list: NativePrerequisite[] = [];
  readonly #database: Database;
  readonly #leftOut: LeftOut[];

  constructor(database: Database, leftOut: LeftOut[]) {
    this.#database = database;
    this.#leftOut = leftOut;
  }

  /** Gives whether an object with these needs can be made. If not, it is listed as left out. */
  allow(needs: Needs, kind: string, name: string): boolean {
    if (needs.function) this.#leftOut.push({ kind, name, reason: 'it calls a routine, and routines are not copied' });
    else for (const extension of needs.extensions) this.#addExtension(extension);
    return !needs.function;
  }

  #addExtension(name: string): void {
    this.list.push({
      text: `create extension ${doubleQuote(name)} cascade`,
      undo: `drop extension ${doubleQuote(name)}`,
      present: `(select oid from pg_extension where extname = ${literal(name)})`,
    });
  }

  /** Gives whether it is a domain, whose rules other engines do not get. */
  async addType(oid: number): Promise<boolean> {
    const [type] = await this.#database.query<FoundType>(TYPE, [oid]);
    if (type.builtIn) return false;
    if (type.extension) this.#addExtension(type.extension);
    else for (const part of type.parts) await this.addType(part);
    if (type.extension || type.isArray || !type.definition) return false;
    if (type.schema) this.list.push(schemaPrerequisite(type.schema));
    const checks = type.checks
      .filter(({ needs, name }) => this.allow(needs, 'check', name))
      .map(({ name, definition }) => ` constraint ${doubleQuote(name)} ${definition.replace(/ NOT VALID$/, '')}`);
    const kind = type.isDomain ? 'domain' : 'type';
    this.list.push({
      text: `create ${kind} ${type.sql} ${type.definition}${checks.join('')}`,
      undo: `drop ${kind} ${type.sql}`,
      present: `to_regtype(${literal(type.sql)})`,
    });
    return type.isDomain;
  }

  addSequence(sql: string, options: string, next: string | undefined): void {
    const start = next === undefined ? '' : `; select setval(${literal(sql)}, ${next}, false)`;
    this.list.push({
      text: `create sequence ${sql} ${options}${start}`,
      undo: `drop sequence if exists ${sql}`,
      present: `to_regclass(${literal(sql)})`,
    });
  }
}
