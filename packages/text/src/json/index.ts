export { plainForm } from './json-forms.ts';
export { parseExactly } from './parse-exactly.ts';
export { parseJson } from './parse-json.ts';
export { type StringifyOptions, stringifyJson } from './stringify-json.ts';
