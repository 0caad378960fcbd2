export {
  DEFAULT_MAX_COLUMNS,
  findHeader,
  HEADER_OPTIONS,
  HEADER_SAMPLE,
  type HeaderOptions,
  noticeRepeatedHeader,
  tooManyColumns,
} from './find-header.ts';
export { locateHeader } from './locate-header.ts';
export { type FileHeader, matchHeader } from './match-header.ts';
export { type RowMaker, rowMaker } from './row-maker.ts';
export { FOOTER_OPTIONS, FOOTER_SAMPLE, type FooterOptions, TableEnd } from './table-end.ts';
export { isBlank, isSplitSentence, type TableRow } from './table-row.ts';
