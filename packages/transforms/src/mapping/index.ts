export { type CompiledField, compileField, compileFields } from './compile-field.ts';
export type { FieldOptions, FieldSpec, Fields } from './field-spec.ts';
export { type InverseField, type InverseMapping, invertMapping, unmapFields } from './invert-mapping.ts';
export { type MapFieldsOptions, mapFields } from './map-fields.ts';
export type { Mapped } from './mapped.ts';
