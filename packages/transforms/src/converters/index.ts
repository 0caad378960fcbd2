export { convert } from './convert.ts';
export {
  type Conversion,
  type Converter,
  type ConvertFunction,
  isPure,
  markPure,
  type SameType,
  textOf,
  toConverter,
} from './converter.ts';
export type { DateOptions, DatetimeOptions } from './dates.ts';
export type { DecimalOptions, NumberOptions } from './numbers.ts';
export { converterNamed } from './registry.ts';
