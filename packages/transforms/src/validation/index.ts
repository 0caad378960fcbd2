export { mergeRules } from './merge-rules.ts';
export type { Rules } from './rule.ts';
export { rulesOfTable } from './rules-of-table.ts';
export { problemsOfIssues } from './schema-step.ts';
export { nameOfRule, parametersOfRule, splitRules } from './split-rules.ts';
export { keyMaker } from './stored-lookup.ts';
export { type RowVerdict, validate } from './validate.ts';
export type { ValidateOptions } from './validate-options.ts';
export { withoutEmpty } from './without-empty.ts';
