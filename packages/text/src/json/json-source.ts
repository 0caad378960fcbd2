/** Registered, so that one copy of rowpipe can write what another has read. */
const SOURCE = Symbol.for('rowpipe.jsonSource');

/** Finds a number that JavaScript would write differently, such as `1.50` or `1e3`, and now and then a look-alike. */
const UNUSUAL_NUMBER = /(?:\.\d*0|\d[eE][+-]?\d+)\s*(?:[,\]}]|$)/;

export const hasUnusualNumber = (text: string): boolean => UNUSUAL_NUMBER.test(text);

/**
 * Lets a parsed list or object remember its text, in a hidden property. So `1.50` is an ordinary number to a step, and
 * is still written as `1.50` unless the step has changed the value.
 */
export const withSource = <T extends object>(value: T, text: string): T =>
  Object.defineProperty(value, SOURCE, { value: text });

/** The text that a value was parsed from. The value may have been changed since. */
export const sourceOf = (value: object): string | undefined => (value as { [SOURCE]?: string })[SOURCE];

/** JSON text without the spaces and line breaks between its tokens. */
export const compact = (text: string): string => text.replace(/("[^"\\]*(?:\\.[^"\\]*)*")|\s+/g, '$1');
