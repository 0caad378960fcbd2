import type { RunContext } from '@rowpipe/core';
import type { Connection } from '../connection.ts';
import type { SqlDialect } from '../dialect.ts';
import type { IdGenerators } from '../session/id-generators.ts';

/** What statements need of a session. */
export interface StatementContext {
  readonly dialect: SqlDialect;
  readonly connection: Connection;
  readonly ids: IdGenerators;
  readonly notice: RunContext['notice'];
  /** Must come before any write. */
  begin(): Promise<void>;
}
