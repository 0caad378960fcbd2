/** Finds a number that JavaScript would write differently, such as `1.50` or `1e3`, and now and then a look-alike. */
const UNUSUAL_NUMBER = /(?:\.\d*0|\d[eE][+-]?\d+)\s*(?:[,\]}]|$)/;

export const hasUnusualNumber = (text: string): boolean => UNUSUAL_NUMBER.test(text);

/** JSON text without the spaces and line breaks between its tokens. */
export const compact = (text: string): string => text.replace(/("[^"\\]*(?:\\.[^"\\]*)*")|\s+/g, '$1');
