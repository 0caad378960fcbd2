export type { FieldFormat, FormatProblem, Formats } from './field-format.ts';
export { FormatInference } from './format-inference.ts';
export { type FormatOptions, type StatedFormats, statedFormats } from './stated-formats.ts';
