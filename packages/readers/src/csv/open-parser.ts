import type { CsvDialect, CsvParser, ParseInput, RecordSink } from './csv-parser.ts';
import { FastParser, fitsFastParser } from './fast-parser.ts';
import { libraryParser } from './library-parser.ts';

export async function openParser(dialect: CsvDialect, input: ParseInput, sink: RecordSink): Promise<CsvParser> {
  return fitsFastParser(dialect) ? new FastParser(dialect, input, sink) : libraryParser(dialect, input, sink);
}
