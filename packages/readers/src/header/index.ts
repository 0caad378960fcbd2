export {
  DEFAULT_MAX_COLUMNS,
  findHeader,
  HEADER_OPTIONS,
  HEADER_SAMPLE,
  type Header,
  type HeaderOptions,
  tooManyColumns,
} from './find-header.ts';
export { isBlank, locateHeader, type TableRow } from './locate-header.ts';
export { type FileHeader, matchHeader } from './match-header.ts';
export { type RowMaker, rowMaker } from './row-maker.ts';
