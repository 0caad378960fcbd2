export { parseDateFormat } from './date-format.ts';
export { dateFormatReader } from './date-format-reader.ts';
export { dateFormatWriter } from './date-format-writer.ts';
export { hasOffset, isTimeZone, openTimeZone, type TimeZone, toUtc } from './time-zone.ts';
