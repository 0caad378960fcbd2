export { type InspectOptions, inspect } from './inspect.ts';
export type { InspectedColumn, Inspection } from './inspection.ts';
