import { isPlainObject, messageOf, type Row, RowpipeError, unpack } from '@rowpipe/core';

const NEWLINE = 10;

export interface LineSource {
  readonly body: AsyncIterable<Buffer>;
  /** For messages. */
  readonly name: string;
  readonly maxRecordSize: number;
}

export function malformed(source: string, message: string, cause?: unknown): RowpipeError {
  return new RowpipeError('MALFORMED_INPUT', `the answer breaks the sync protocol: ${message}`, { source, cause });
}

/** Yields the lines that each chunk completes. What follows the last line end is no line. */
async function* splitLines({ body, name, maxRecordSize }: LineSource): AsyncGenerator<Buffer[]> {
  let parts: Buffer[] = [];
  let size = 0;
  const keep = (part: Buffer): void => {
    parts.push(part);
    size += part.length;
    if (size <= maxRecordSize) return;
    const details = { source: name, hint: 'Raise maxRecordSize.' };
    throw new RowpipeError('LIMIT_EXCEEDED', `a row is larger than ${maxRecordSize} bytes`, details);
  };
  for await (const chunk of body) {
    const lines: Buffer[] = [];
    let start = 0;
    for (let end = chunk.indexOf(NEWLINE); end >= 0; end = chunk.indexOf(NEWLINE, start)) {
      keep(chunk.subarray(start, end));
      lines.push(parts.length === 1 ? parts[0] : Buffer.concat(parts));
      [parts, size, start] = [[], 0, end + 1];
    }
    if (start < chunk.length) keep(chunk.subarray(start));
    yield lines;
  }
  if (size > 0) throw cutShort(name);
}

const cutShort = (source: string): RowpipeError =>
  new RowpipeError('READ_FAILED', 'the transfer was cut short', { source });

export interface LineHandlers {
  head(head: Row): unknown;
  /** `bytes` is the size of their lines. */
  items(items: unknown[][], bytes: number): unknown;
}

/** Reads a head, items and a trailer that counts them, and gives the trailer. A stream without one throws. */
export async function readLines(source: LineSource, handlers: LineHandlers): Promise<Row> {
  const decoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
  const parse = (line: Buffer): unknown => {
    try {
      return unpack(decoder.decode(line));
    } catch (error) {
      throw malformed(source.name, `a line cannot be read (${messageOf(error).slice(0, 100)})`, error);
    }
  };
  let begun = false;
  let count = 0;
  let trailer: Row | undefined;
  for await (const lines of splitLines(source)) {
    const items: unknown[][] = [];
    let bytes = 0;
    for (const line of lines) {
      const value = parse(line);
      if (trailer) throw malformed(source.name, 'it goes on after its trailer');
      if (begun && Array.isArray(value)) items.push(value);
      else if (!isPlainObject(value)) throw malformed(source.name, 'a line is out of place');
      else if (begun) trailer = value;
      else await handlers.head(value);
      begun = true;
      bytes += line.length;
    }
    count += items.length;
    if (items.length > 0) await handlers.items(items, bytes);
  }
  if (!trailer) throw cutShort(source.name);
  if (trailer.count !== count) throw malformed(source.name, `it has ${count} items, and its trailer another count`);
  return trailer;
}
