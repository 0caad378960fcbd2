export { compileField } from './compile-field.ts';
export type { FieldOptions, Fields } from './field-spec.ts';
export { invertMapping, unmapFields } from './invert-mapping.ts';
export { type MapFieldsOptions, mapFields } from './map-fields.ts';
export type { Mapped } from './mapped.ts';
