import { RowpipeError } from '@rowpipe/core';

/** Cuts text into lines, some at a time, at any kind of line end. */
export async function* splitLines(
  chunks: AsyncIterable<string>,
  source: string,
  maxRecordSize: number,
): AsyncGenerator<string[]> {
  let rest = '';
  let count = 0;
  let afterReturn = false;
  for await (const chunk of chunks) {
    if (chunk === '') continue;
    const text: string = afterReturn && chunk[0] === '\n' ? chunk.slice(1) : chunk;
    afterReturn = text.endsWith('\r');
    const lines = text.split(text.includes('\r') ? /\r\n?|\n/ : '\n');
    lines[0] = rest + lines[0];
    const long = lines.findIndex((line) => line.length > maxRecordSize);
    if (long >= 0) {
      yield lines.slice(0, long);
      throw new RowpipeError('LIMIT_EXCEEDED', `the line has more than ${maxRecordSize} characters`, {
        source,
        line: count + long + 1,
        hint: 'Raise maxRecordSize if that is right.',
      });
    }
    rest = lines.pop() as string;
    count += lines.length;
    yield lines;
  }
  // DOS programs end a file with Ctrl-Z.
  if (rest !== '' && rest !== '\x1a') yield [rest];
}
