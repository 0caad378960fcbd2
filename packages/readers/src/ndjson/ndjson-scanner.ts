import { messageOf } from '@rowpipe/core';
import { FlatRecords, JsonRecord } from '@rowpipe/readers/json';
import type { ScannedFile, Scanner } from '@rowpipe/readers/scanning';

const AS_JSON = 'If the file is one JSON document, read it as JSON.';

/** Reads a record from each line that is not blank. */
export class NdjsonScanner implements Scanner {
  readonly #file: ScannedFile;
  readonly #record = new JsonRecord();
  readonly #flat = new FlatRecords();
  /** The part of the current line that came in earlier pieces. */
  #head = '';
  #line = 1;
  #records = 0;
  #startsWithList = false;

  constructor(file: ScannedFile) {
    this.#file = file;
  }

  write(text: string): void {
    let start = 0;
    for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', start)) {
      const row = this.#head === '' && end - start <= this.#file.maxRecordSize && this.#flat.read(text, start);
      if (row && this.#flat.end === end) this.#file.add(row, this.#line);
      else this.#readLine(this.#head + text.slice(start, end), true);
      this.#head = '';
      this.#line++;
      start = end + 1;
    }
    this.#head += text.slice(start);
    this.#checkSize(this.#head);
  }

  end(): void {
    this.#readLine(this.#head, false);
    if (this.#records === 1 && this.#startsWithList) {
      this.#file.notice(`the only line is a list, so it is one row. ${AS_JSON}`, undefined, {
        code: 'READ_AS_ONE_ROW',
      });
    }
  }

  #checkSize(line: string): void {
    if (line.length <= this.#file.maxRecordSize) return;
    throw this.#file.tooLarge(
      this.#line,
      this.#records === 0 ? `${AS_JSON} Otherwise raise maxRecordSize.` : undefined,
    );
  }

  #readLine(line: string, ended: boolean): void {
    const file = this.#file;
    const record = this.#record;
    this.#checkSize(line);
    const text = line.trim();
    if (text === '') return;
    if (++this.#records === 1) this.#startsWithList = text.startsWith('[');
    record.begin();
    const unfinished = record.scan(text, 0, text.length) < 0 && record.open;
    if (unfinished && !ended) {
      // As a reject this could pass under maxErrors, and the rows that never came would go unnoticed.
      throw file.error(
        'MALFORMED_INPUT',
        'the last line ends too soon',
        this.#line,
        'The file may have been cut short.',
      );
    }
    if (record.deepest > file.maxDepth) {
      const reason = `the line is nested more than ${file.maxDepth} levels deep, which is maxDepth`;
      file.reject({ _text: line }, this.#line, {
        code: 'LIMIT_EXCEEDED',
        reason,
        reasonCode: 'TOO_DEEP',
        facts: { max: file.maxDepth },
      });
      return;
    }
    try {
      const row = record.toRow(text, file, this.#line);
      file.add(row, this.#line);
      if (record.deepest === 1) this.#flat.learn(row);
    } catch (error) {
      const reason = `the line is not valid JSON: ${messageOf(error).replace(/ is not valid JSON$/, '')}`;
      const hint = unfinished && this.#records === 1 ? `. ${AS_JSON}` : '';
      file.reject({ _text: line }, this.#line, { reason: reason + hint, reasonCode: 'NOT_JSON' });
    }
  }
}
