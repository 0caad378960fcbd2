export { type Cell, type Cells, type Coercer, CoercionError, thenCoerce, trimming } from './coercer.ts';
export { coercerFor, countCharacters, textCoercer } from './coercer-for.ts';
export {
  type Decoder,
  decodeDatetime,
  decodeDecimal,
  decodeInstant,
  decodeInteger,
  decodeJson,
  decodeJsonText,
} from './decode.ts';
export { jsonValuesCoercer } from './json-values-coercer.ts';
export { floatCoercer, integerRange, NOT_FINITE, plainIntegerOf, plainScaleOf } from './number-coercers.ts';
export { isoDayOf, plainDecimalScale, plainIntegerDigits, startsWithIsoDate, twoDigits } from './plain-text.ts';
export { type Moment, momentOf, utcClock, withFraction, type ZoneRules } from './time-coercers.ts';
export { isDate, isNumber, isWhole } from './type-kinds.ts';
