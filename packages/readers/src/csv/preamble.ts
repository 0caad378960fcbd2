/** What came before the text that is parsed. Filled in by the time that the first piece is yielded. */
export interface Preamble {
  /** The delimiter that Excel's `sep=` line names. */
  delimiter?: string;
  lines: number;
}

/** Excel pads the line with delimiters when it saves such a file again. */
const SEPARATOR_LINE = /^(?:sep=([^"\r\n])|"sep=([^"\r\n])")[,;\t]*(?:[\r\n]|$)/i;
const LONGEST_SEPARATOR_LINE = 256;

/** A file's text past its `sep=` line and `offset` more lines. They are not parsed, so they may hold anything. */
export async function* pastPreamble(
  pieces: AsyncIterable<string>,
  offset: number,
  preamble: Preamble,
): AsyncGenerator<string> {
  let start: string | undefined = '';
  let left = offset;
  let afterReturn = false;

  function skip(text: string): string {
    if (start !== undefined) {
      const match = SEPARATOR_LINE.exec(text.slice(0, LONGEST_SEPARATOR_LINE));
      preamble.delimiter = match?.[1] ?? match?.[2];
      if (match) left++;
      preamble.lines = left;
      start = undefined;
    }
    let at = 0;
    for (; at < text.length && (left > 0 || afterReturn); at++) {
      const feedOfPair = afterReturn && text[at] === '\n';
      afterReturn = left > 0 && text[at] === '\r';
      if (feedOfPair) continue;
      if (left === 0) break;
      if (afterReturn || text[at] === '\n') left--;
    }
    return text.slice(at);
  }

  for await (const piece of pieces) {
    if (start !== undefined) {
      start += piece;
      if (start.length < LONGEST_SEPARATOR_LINE && !/[\r\n]/.test(start)) continue;
    }
    const text = skip(start ?? piece);
    if (text !== '') yield text;
  }
  if (start) yield skip(start);
}
