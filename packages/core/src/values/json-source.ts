/** Registered, so that one copy of rowpipe can write what another has read. */
const SOURCE = Symbol.for('rowpipe.jsonSource');

/**
 * Lets a list or object that was parsed from JSON remember its text, in a hidden property. So `1.50` is an ordinary
 * number to a step, and is still written as `1.50` unless the step has changed the value.
 */
export const withJsonSource = <T extends object>(value: T, text: string): T =>
  Object.defineProperty(value, SOURCE, { value: text });

/** The text that a value was parsed from. The value may have been changed since. */
export const jsonSourceOf = (value: object): string | undefined => (value as { [SOURCE]?: string })[SOURCE];
