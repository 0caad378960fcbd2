export type { CopiedTable, CopyReport } from './copy-report.ts';
export { copyTables } from './copy-tables.ts';
