export { type Decoder, decodeDatetime, decodeDecimal, decodeInstant, decodeInteger, decodeJson } from './decode.ts';
export { type Cell, type Fit, Misfit, thenFit, trimming } from './fit.ts';
export { fitFloat, NOT_FINITE } from './fit-number.ts';
export { momentOf, withFraction, type ZoneRules } from './fit-time.ts';
export { fitText, fitType } from './fit-type.ts';
export { plainCells } from './plain-cells.ts';
export { plainDecimalScale, plainIntegerDigits, startsWithIsoDate } from './plain-text.ts';
export { isDate, isNumber } from './type-kinds.ts';
