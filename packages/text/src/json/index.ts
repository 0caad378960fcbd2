export { fromJsonField, needsWrapper, toJsonField } from './json-field.ts';
export { plainForm } from './json-forms.ts';
export { hasUnusualNumber } from './json-text.ts';
export { parseExactly } from './parse-exactly.ts';
export { parseJson } from './parse-json.ts';
export { displayText, stringifyJson, unchangedSource } from './stringify-json.ts';
