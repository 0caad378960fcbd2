import type { Row, SaveContext } from '@rowpipe/core';
import type { Session } from '@rowpipe/databases/contracts';
import type { FormatInference } from '@rowpipe/databases/formats';
import type {
  CollectionView,
  DocumentEncoder,
  Documents,
  MongoFieldType,
  OpenCollection,
  Workspace,
} from '@rowpipe/databases/mongodb';
import type { TableRelations, TableRules, TextFormatOptions } from '../table/index.ts';

/** The saver's options, with `key` filled in wherever rows are matched. */
export interface MongoRules extends TextFormatOptions, TableRules {
  readonly fieldTypes: Readonly<Record<string, MongoFieldType>>;
}

/** What the parts of one run's saver share. */
export interface Job extends OpenCollection {
  readonly name: string;
  readonly rules: MongoRules;
  readonly context: SaveContext;
  readonly workspace: Workspace;
  /** Missing if the saver works on the whole collection, and adds nothing. `documents` finds only what is in it. */
  readonly view: CollectionView | undefined;
  /** `documents` without the view, for finding what a write would collide with. */
  readonly unfiltered: Documents;
  readonly encoder: DocumentEncoder;
  readonly inference: FormatInference;
  /** The key has no index, so each lookup reads the whole collection. */
  readonly searchesAll: boolean;
  readonly softDelete: SoftDelete | undefined;
  readonly session: Session;
  readonly relations: TableRelations;
}

/** How a collection marks a document as deleted. */
export interface SoftDelete {
  readonly field: string;
  readonly marked: Date | true;
  readonly unmarked: null | false;
  isMarked(document: Row): boolean;
}
