export { sqlReader } from './sql-reader.ts';
export type { CompilableQuery, QueryBuilder, QuerySource, SqlSource, TableSource } from './sql-source.ts';
