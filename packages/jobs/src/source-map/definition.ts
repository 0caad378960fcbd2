/** Where a field comes from: a path with functions, a constant, a has-one object, or a list of children. */
export type DataMapValue = string | number | boolean | null | DataMap | readonly DataMapValue[];

/** The target's fields by name. */
export interface DataMap {
  readonly [field: string]: DataMapValue;
}

/** The table that a database source is read from. */
export interface SourceMapQuery {
  readonly table: string;
  /** Other tables whose rows are nested in each row, by the name that paths use. */
  readonly relationships?: Readonly<Record<string, SourceMapRelationship>>;
}

/** The rows of `table` whose `child_column` equals the outer row's `parent_column`. */
export interface SourceMapRelationship extends SourceMapQuery {
  readonly parent_column: string;
  readonly child_column: string;
}

/** A source map, as its JSON file has it. */
export interface SourceMapDefinition {
  readonly $schema?: string;
  /** A registered model, or a class name such as `App\Product`, which stands for the table `products`. */
  readonly model?: string;
  /** Used only where the source is a database. */
  readonly query?: SourceMapQuery;
  readonly data_map: DataMap;
}
