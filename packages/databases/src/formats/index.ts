export { FieldFormat, type FormatProblem } from './field-format.ts';
export { FormatInference } from './format-inference.ts';
export { MarkEvidence } from './mark-evidence.ts';
export { RunFormats } from './run-formats.ts';
export { type FormatOptions, type StatedFormats, statedFormats } from './stated-formats.ts';
