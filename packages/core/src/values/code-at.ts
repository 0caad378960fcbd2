const { charCodeAt } = String.prototype;

/**
 * `text.charCodeAt(at)`, for hot loops. V8 has many kinds of string, and where more than four reach one call, it looks
 * the method up each time. That makes a scan of cells about three times as slow as this.
 */
export const codeAt = (text: string, at: number): number => charCodeAt.call(text, at);
