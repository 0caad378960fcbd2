export { isOwnDecimal } from './cell-maker.ts';
export { COLUMN_OPTIONS, type ColumnOptions, type TableWriter, tabulate } from './tabulate.ts';
