export type { Layout, LayoutColumn, LayoutSettings } from '@rowpipe/core/layout';
export { type FixedWidthReaderOptions, fixedWidthReader } from '@rowpipe/readers/fixed-width';
export { type XlsxReaderOptions, xlsxReader } from '@rowpipe/readers/xlsx';
export { type FixedWidthSaverOptions, fixedWidthSaver } from '@rowpipe/savers/fixed-width';
export { type HtmlSaverOptions, htmlSaver } from '@rowpipe/savers/html';
export { type XlsxSaverOptions, xlsxSaver } from '@rowpipe/savers/xlsx';
