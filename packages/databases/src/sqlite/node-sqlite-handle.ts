import { RowpipeError } from '@rowpipe/core';
import type { Handle, Statement } from './sqlite-handle.ts';

interface StatementSync {
  readonly sourceSQL: string;
  setReturnArrays(on: boolean): void;
  setReadBigInts(on: boolean): void;
  columns(): ReturnType<Statement['columns']>;
  all(...values: unknown[]): Record<string, unknown>[];
  iterate(...values: unknown[]): Iterable<unknown>;
  run(...values: unknown[]): { readonly changes: number | bigint };
}

/** What is used of `node:sqlite`, which the types of Node 20 lack. */
export interface DatabaseSync {
  readonly isOpen: boolean;
  readonly isTransaction: boolean;
  location(): string | null;
  prepare(sql: string): StatementSync;
  exec(sql: string): void;
  close(): void;
}

/** The result codes that rowpipe tells apart. An extended code has its general one in its lowest byte. */
const CODE_NAMES: Partial<Record<number, string>> = {
  1: 'ERROR',
  5: 'BUSY',
  8: 'READONLY',
  10: 'IOERR',
  13: 'FULL',
  14: 'CANTOPEN',
  18: 'TOOBIG',
  19: 'CONSTRAINT',
  20: 'MISMATCH',
  26: 'NOTADB',
  275: 'CONSTRAINT_CHECK',
  787: 'CONSTRAINT_FOREIGNKEY',
  1299: 'CONSTRAINT_NOTNULL',
  1555: 'CONSTRAINT_PRIMARYKEY',
  2067: 'CONSTRAINT_UNIQUE',
};

const COMMENTS = /--[^\n]*|\/\*.*?(?:\*\/|$)/gs;
/** Comments, quoted text and names with a dollar, in which a mark means nothing; or else a parameter. */
const PARAMETERS = /--[^\n]*|\/\*.*?\*\/|'[^']*'|"[^"]*"|`[^`]*`|\[[^\]]*\]|\w[\w$]*|(\?(?!\d)|[:@$]\w)/gs;
/** Node takes an object in the first place for named parameters, so that place is always filled. */
const NO_NAMES = {};

function withCodeName(error: unknown): unknown {
  const { errcode } = Object(error);
  const name = typeof errcode === 'number' && (CODE_NAMES[errcode] ?? CODE_NAMES[errcode & 0xff]);
  return name ? Object.assign(error as Error, { code: `SQLITE_${name}` }) : error;
}

function attempt<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw withCodeName(error);
  }
}

/** Node gives binary values as plain `Uint8Array`s. */
function withBuffers(row: unknown): unknown {
  if (!Array.isArray(row)) return row;
  for (let at = 0; at < row.length; at++) {
    const cell = row[at];
    if (cell instanceof Uint8Array) row[at] = Buffer.from(cell.buffer, cell.byteOffset, cell.length);
  }
  return row;
}

class NodeStatement implements Statement {
  readonly source: string;
  readonly reader: boolean;
  readonly #database: DatabaseSync;
  readonly #statement: StatementSync;
  readonly #parameters: number;
  #readonly: boolean | undefined;

  constructor(database: DatabaseSync, sql: string) {
    this.#database = database;
    this.#statement = attempt(() => database.prepare(sql));
    this.source = sql;
    // Node would run the first statement and drop the others.
    if (/[^\s;]/.test(sql.slice(this.#statement.sourceSQL.length).replace(COMMENTS, '')))
      throw new RangeError('the SQL has more than one statement');
    this.reader = this.columns().length > 0;
    this.#parameters = 0;
    for (const [, parameter] of sql.matchAll(PARAMETERS)) if (parameter) this.#parameters++;
    // The handle's owner may have given it other defaults.
    this.raw(false).safeIntegers(false);
  }

  /** Node does not tell, so this looks in the statement's program for the start of a write transaction. */
  get readonly(): boolean {
    this.#readonly ??=
      /^\s*explain\b/i.test(this.source.replace(COMMENTS, '')) ||
      !new NodeStatement(this.#database, `explain ${this.source}`).#statement
        .all()
        .some(({ opcode, p2 }) => opcode === 'Transaction' && p2 !== 0);
    return this.#readonly;
  }

  raw(on = true): this {
    this.#statement.setReturnArrays(on);
    return this;
  }

  safeIntegers(on = true): this {
    this.#statement.setReadBigInts(on);
    return this;
  }

  columns(): ReturnType<Statement['columns']> {
    return this.#statement.columns();
  }

  /** Node would take null for a value that is not given. */
  #checked(given: unknown[]): unknown[] {
    const values = given.length === 1 && Array.isArray(given[0]) ? given[0] : given;
    if (values.length >= this.#parameters) return values;
    throw new RangeError(`the statement has ${this.#parameters} parameters, and ${values.length} were given`);
  }

  all(...values: unknown[]): unknown[] {
    return attempt(() => this.#statement.all(NO_NAMES, ...this.#checked(values))).map(withBuffers);
  }

  *iterate(...values: unknown[]): Generator<unknown> {
    try {
      for (const row of this.#statement.iterate(NO_NAMES, ...this.#checked(values))) yield withBuffers(row);
    } catch (error) {
      throw withCodeName(error);
    }
  }

  run(...values: unknown[]): { changes: number } {
    return { changes: Number(attempt(() => this.#statement.run(NO_NAMES, ...this.#checked(values))).changes) };
  }
}

export const isNodeSqlite = (value: object): value is DatabaseSync => 'prepare' in value && 'applyChangeset' in value;

/** Early versions lack the methods that are needed, or cut text off at a NUL character. */
export function isExact(database: DatabaseSync): boolean {
  const statement = database.prepare('select char(97, 0, 98) as text');
  if (!('isTransaction' in database && 'setReturnArrays' in statement)) return false;
  return Object.values(statement.all()[0])[0] === 'a\0b';
}

/** A `node:sqlite` database that behaves as one of better-sqlite3. */
export function nodeSqliteHandle(database: DatabaseSync, readonly = false): Handle {
  if (!isExact(database)) {
    const hint = 'Use a newer Node, or run: npm install better-sqlite3';
    throw new RowpipeError('MISSING_DEPENDENCY', `node:sqlite of Node ${process.version} is too old`, { hint });
  }
  return {
    name: database.location() || ':memory:',
    readonly,
    get open() {
      return database.isOpen;
    },
    get inTransaction() {
      return database.isOpen && database.isTransaction;
    },
    prepare: (sql) => new NodeStatement(database, sql),
    exec: (sql) => attempt(() => database.exec(sql)),
    close: () => database.close(),
  };
}
