import type { ColumnType } from '@rowpipe/core';

/** Something of the source's schema that the target does not get. */
export interface LeftOut {
  /** Missing for what belongs to no table, such as a view. */
  readonly table?: string;
  /** Such as `view`, `trigger`, `check`, `default`, `index` or `foreign key`. */
  readonly kind: string;
  readonly name: string;
  readonly reason: string;
}

/** A default in terms that every SQL engine has. A value is text, as a CSV file would hold it. */
export type PortableDefault = { readonly value: string } | { readonly call: 'now' | 'today' | 'time' | 'uuid' };

export interface ColumnDefinition {
  readonly name: string;
  readonly type: ColumnType;
  readonly nullable: boolean;
  readonly default?: PortableDefault;
  /** For a generated id: the one that the next row would get. */
  readonly nextId?: string;
}

export interface IndexPart {
  readonly name: string;
  readonly descending?: boolean;
  /** Only this many characters or bytes are indexed. */
  readonly prefix?: number;
}

export interface IndexDefinition {
  readonly name: string;
  readonly unique: boolean;
  readonly primary?: boolean;
  /** Missing for one that only its own engine can build, such as one with an expression or a condition. */
  readonly parts?: readonly IndexPart[];
  /** What its own engine needs to build it. */
  readonly native?: string;
}

export interface KeyDefinition {
  readonly name: string;
  readonly columns: readonly string[];
  readonly table: string;
  readonly references: readonly string[];
  /** In SQL's words and lower case, such as `set null`. */
  readonly onDelete: string;
  readonly onUpdate: string;
  readonly timing?: 'deferrable' | 'deferrable initially deferred';
  /** The source does not promise that its stored rows meet it. */
  readonly unchecked?: boolean;
  readonly matchFull?: boolean;
}

/** All that it takes to make a table again, on its own engine or on another. */
export interface TableDefinition<Native = unknown> {
  readonly name: string;
  /** Empty for a collection, which declares none. */
  readonly columns: readonly ColumnDefinition[];
  /** The primary key is among them. */
  readonly indexes: readonly IndexDefinition[];
  readonly foreignKeys: readonly KeyDefinition[];
  /** Roughly the size of its rows, where the engine tells that without counting. */
  readonly bytes?: number;
  /** What no target gets. */
  readonly leftOut: readonly LeftOut[];
  /** What only a target on the same engine gets. */
  readonly nativeOnly: readonly LeftOut[];
  /** For the catalog that read it. Set only while the target is on the same engine. */
  readonly native?: Native;
}

export const primaryKeyOf = ({ indexes }: TableDefinition): string[] =>
  indexes.find(({ primary }) => primary)?.parts?.map(({ name }) => name) ?? [];

export const NOT_COPIED = 'only tables are copied';
export const NOT_TRANSLATED = 'it does not translate to the other engine';
export const CASE_COUNTS = 'the source ignores case in it, and the target does not';
export const VALUES_ONLY = 'its values are copied into an ordinary column';
