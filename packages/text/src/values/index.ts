export { type DayMonthOrder, type DecimalMark, dayMonthOrderOf, decimalMarkOf, isLocale, localeTag } from './locale.ts';
export { readBoolean } from './read-boolean.ts';
export { readDate } from './read-date.ts';
export { readNumber } from './read-number.ts';
export { readTime } from './read-time.ts';
export { isShortened, SHORTENED } from './shortened-number.ts';
