export { COLUMN_OPTIONS, type ColumnOptions, type TableWriter, tabulate } from './tabulate.ts';
