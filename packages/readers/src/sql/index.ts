export { sqlReader } from './sql-reader.ts';
export type { CompilableQuery, QueryBuilder, QuerySource, SqlSource, TableQuery, TableSource } from './sql-source.ts';
