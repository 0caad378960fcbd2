export { type TableSaverOptions, tableSaver, tableSaverOptionNames } from './table-saver.ts';
