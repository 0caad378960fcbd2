import type { SaveContext } from '@rowpipe/core';
import type { DocumentEncoder, MongoFieldType, OpenCollection, Workspace } from '@rowpipe/databases/mongodb';
import type { TableRules } from '../table/index.ts';
import type { SoftDelete } from './soft-delete.ts';

/** The saver's options, with `key` filled in wherever rows are matched. */
export interface MongoRules extends TableRules {
  readonly fieldTypes: Readonly<Record<string, MongoFieldType>>;
}

/** What the parts of one run's saver share. */
export interface Job extends OpenCollection {
  readonly name: string;
  readonly rules: MongoRules;
  readonly context: SaveContext;
  readonly workspace: Workspace;
  readonly encoder: DocumentEncoder;
  /** The key has no index, so each lookup reads the whole collection. */
  readonly searchesAll: boolean;
  readonly softDelete: SoftDelete | undefined;
}
