export { isOwnDecimal } from './cell-maker.ts';
export { asRow, COLUMN_OPTIONS, type ColumnOptions, type TableWriter, tabulate } from './tabulate.ts';
