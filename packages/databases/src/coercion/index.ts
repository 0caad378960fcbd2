export { type Cell, type Coercer, CoercionError, thenCoerce, trimming } from './coercer.ts';
export { coercerFor, countCharacters, textCoercer } from './coercer-for.ts';
export { type Decoder, decodeDatetime, decodeDecimal, decodeInstant, decodeInteger, decodeJson } from './decode.ts';
export { floatCoercer, integerRange, isPlainDecimalOf, NOT_FINITE, plainIntegerOf } from './number-coercers.ts';
export { plainDecimalScale, plainIntegerDigits, startsWithIsoDate } from './plain-text.ts';
export { momentOf, withFraction, type ZoneRules } from './time-coercers.ts';
export { isDate, isNumber } from './type-kinds.ts';
