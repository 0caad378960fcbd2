export { type Condition, conditionsOf, type Join, OPERATORS, type Selection } from './selection.ts';
export { tableReader } from './table-reader.ts';
