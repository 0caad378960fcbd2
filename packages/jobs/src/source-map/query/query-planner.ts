import { foldName, matchName, suggestName } from '@rowpipe/core';
import type { Session, Table } from '@rowpipe/databases/contracts';
import { LOOP } from '@rowpipe/transforms/paths';
import type { SourceMapQuery } from '../definition.ts';
import { pathsRead } from '../mapping/source-names.ts';
import { type Mistakes, placeOf } from '../syntax/mistakes.ts';
import { leavesOf, type MapNode, type Path } from '../syntax/tree.ts';

/** A relationship, with its names as the database spells them. */
export interface Relationship {
  readonly name: string;
  readonly table: Table;
  readonly parentColumn: string;
  readonly childColumn: string;
  /** The map reads it as one row. */
  readonly single: boolean;
  readonly inner: readonly Relationship[];
}

const isPosition = (segment: string): boolean => segment === LOOP || /^\d+$/.test(segment);

/** How a map uses the names at one level of the source. */
export class Usage {
  readonly #paths: readonly Path[];

  static of(root: MapNode): Usage {
    return new Usage(leavesOf(root).flatMap((expression) => pathsRead(expression, (path) => !path.includes(''))));
  }

  private constructor(paths: readonly Path[]) {
    this.#paths = paths;
  }

  #after(name: string): Path[] {
    return this.#paths
      .filter((path) => path.length > 1 && foldName(path[0]) === foldName(name))
      .map((path) => path.slice(1));
  }

  /** Whether paths go through the name, and none of them with a loop or a position. */
  isSingle(name: string): boolean {
    const rests = this.#after(name);
    return rests.length > 0 && !rests.some(([next]) => isPosition(next));
  }

  inside(name: string): Usage {
    return new Usage(this.#after(name).map((rest) => (isPosition(rest[0]) ? rest.slice(1) : rest)));
  }
}

/** Resolves the tables and columns of a map's `query` in a database. */
export class QueryPlanner {
  readonly #session: Session;
  readonly #prefix: string;
  readonly #mistakes: Mistakes;

  constructor(session: Session, prefix: string, mistakes: Mistakes) {
    this.#session = session;
    this.#prefix = prefix;
    this.#mistakes = mistakes;
  }

  /** A prefix goes after the schema, if there is one, and may leave out its underscore. */
  async table(at: string, { table }: SourceMapQuery): Promise<Table | undefined> {
    const session = this.#session;
    const prefixes = /[^_]$/.test(this.#prefix) ? [this.#prefix, `${this.#prefix}_`] : [this.#prefix];
    const cut = table.lastIndexOf('.') + 1;
    const names = prefixes.map((prefix) => table.slice(0, cut) + prefix + table.slice(cut));
    // Any collection can be described, whether it exists or not.
    const collections = session.capabilities.declaresTables ? undefined : await session.tableNames();
    for (const name of names.filter((one) => collections?.includes(one) ?? true)) {
      const found = await session.describe(name);
      if (found) return found;
    }
    const hint = suggestName(names[0], await session.tableNames());
    return this.#mistakes.add(`${at}.table`, `the source has no table "${names[0]}". ${hint}`);
  }

  #column(at: string, table: Table, name: string): string | undefined {
    const names = table.columns.map((column) => column.name);
    const found = names.length === 0 ? name : matchName(name, names);
    return found ?? this.#mistakes.add(at, `${table.name} has no column "${name}". ${suggestName(name, names)}`);
  }

  async relationships(at: string, query: SourceMapQuery, parent: Table, usage: Usage): Promise<Relationship[]> {
    const planned: Relationship[] = [];
    for (const [name, relationship] of Object.entries(query.relationships ?? {})) {
      const place = placeOf(`${at}.relationships`, name);
      const parentColumn = this.#column(`${place}.parent_column`, parent, relationship.parent_column);
      const table = await this.table(place, relationship);
      if (!table) continue;
      const childColumn = this.#column(`${place}.child_column`, table, relationship.child_column);
      const inner = await this.relationships(place, relationship, table, usage.inside(name));
      if (parentColumn === undefined || childColumn === undefined) continue;
      planned.push({ name, table, parentColumn, childColumn, single: usage.isSingle(name), inner });
    }
    return planned;
  }
}
