export { type InspectOptions, inspect } from './inspect.ts';
export type { Inspection } from './inspection.ts';
