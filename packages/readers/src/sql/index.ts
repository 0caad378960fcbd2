export { sqlReader } from './sql-reader.ts';
export type { SqlSource, TableQuery } from './sql-source.ts';
