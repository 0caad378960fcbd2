export { parseExactly } from './parse-exactly.ts';
export { parseJson } from './parse-json.ts';
export { type StringifyOptions, stringifyJson } from './stringify-json.ts';
