import { BUILT_IN, converterNamed, register } from './registry.ts';

/**
 * The converters for `mapFields`. Each rejects a value that it cannot read exactly, and runs backwards on export.
 *
 * @example
 * mapFields({ cents: { from: 'Price', convert: convert.decimal({ locale: 'de-DE', minorUnits: 2 }) } });
 */
export const convert = Object.freeze({ ...BUILT_IN, register, named: converterNamed });
