import { isPlainObject, messageOf, type Row } from '@rowpipe/core';
import type { ScannedFile, Scanner } from '@rowpipe/readers/scanning';
import { FlatRecords } from './flat-records.ts';
import { cutShort, JsonEnvelope } from './json-envelope.ts';
import { JsonRecord } from './json-record.ts';
import { linesBeforeFault, type ParserClass } from './json-tokens.ts';

/** The envelope is read up to each of these, since the records or a new line may start there. */
const ENVELOPE_STOP = /[[{\n]/g;
/** The parts of a message of `JSON.parse` that make sense only for one record's text. */
const WITHIN_RECORD = /( in JSON)? at position \d+.*| is not valid JSON$/;
const MOST_LISTS_NAMED = 12;

/** The paths of the lists of objects in an object. */
function listsIn(row: Row, prefix: string): string[] {
  return Object.entries(row).flatMap(([name, value]) => {
    if (isPlainObject(value)) return listsIn(value, `${prefix}${name}.`);
    return Array.isArray(value) && isPlainObject(value[0]) ? [prefix + name] : [];
  });
}

/** Reads a JSON document: the envelope by stream-json, and the records in it by `FlatRecords` or `JsonRecord`. */
export class JsonScanner implements Scanner {
  readonly #Parser: ParserClass;
  readonly #file: ScannedFile;
  readonly #path: string;
  readonly #envelope: JsonEnvelope;
  readonly #record = new JsonRecord();
  readonly #flat = new FlatRecords();
  #at: 'start' | 'envelope' | 'list-start' | 'before-item' | 'after-item' | 'record';
  /** What the open record is: an item of the list, an object by itself, or a scalar that is the whole file. */
  #kind: 'item' | 'object' | 'scalar' = 'item';
  /** The part of the open record that came in earlier pieces. */
  #head = '';
  /** Stays at the first line of a record until that ends. */
  #line = 1;
  #rows = 0;
  #wrapped: string[] = [];

  constructor(Parser: ParserClass, file: ScannedFile, path = '') {
    this.#Parser = Parser;
    this.#file = file;
    this.#path = path;
    this.#envelope = new JsonEnvelope(Parser, file, path);
    this.#at = path === '' ? 'start' : 'envelope';
  }

  write(text: string): void {
    for (let at = 0; at < text.length; ) {
      if (this.#at === 'record') at = this.#readRecord(text, at);
      else if (this.#at === 'envelope') at = this.#readEnvelope(text, at);
      else at = this.#readBetween(text, at);
    }
  }

  end(): void {
    if (this.#at === 'record' && !this.#record.open && this.#kind === 'scalar') this.write(' ');
    if (this.#at === 'record') throw cutShort(this.#file, this.#line);
    this.#envelope.end(this.#line);
    if (this.#rows === 1 && this.#wrapped.length > 0) {
      const lists = this.#wrapped.slice(0, MOST_LISTS_NAMED).join(', ');
      this.#file.notice(
        `the JSON was read as one row; to read a list in it as rows, set path (it has: ${lists})`,
        undefined,
        { code: 'READ_AS_ONE_ROW', facts: { options: ['path'] } },
      );
    }
  }

  #readEnvelope(text: string, from: number): number {
    ENVELOPE_STOP.lastIndex = from;
    const end = ENVELOPE_STOP.test(text) ? ENVELOPE_STOP.lastIndex : text.length;
    const opened = this.#envelope.write(text.slice(from, end), this.#line);
    if (text[end - 1] === '\n') this.#line++;
    if (opened === 'list') this.#at = 'list-start';
    return opened === 'object' ? this.#begin('object', end - 1) : end;
  }

  #readBetween(text: string, at: number): number {
    const char = text[at];
    if (char === '\n') {
      this.#line++;
    } else if (char === ',' && this.#at === 'after-item') {
      this.#at = 'before-item';
    } else if (char !== ' ' && char !== '\t') {
      const listEnds = char === ']' && (this.#at === 'after-item' || this.#at === 'list-start');
      if (listEnds || (this.#at === 'start' && (char === '[' || char === '{'))) {
        this.#at = 'envelope';
        return at;
      }
      if (this.#at === 'after-item' || char === ',' || char === ']' || char === '}' || char < ' ') {
        const wanted = this.#at === 'after-item' ? '"," or "]"' : 'a value';
        throw this.#malformed(`expected ${wanted}, not ${JSON.stringify(char)}`, this.#line);
      }
      return this.#at === 'start' ? this.#begin('scalar', at) : this.#readItem(text, at);
    }
    return at + 1;
  }

  #readItem(text: string, at: number): number {
    const row = this.#flat.read(text, at);
    if (!row || this.#flat.end - at > this.#file.maxRecordSize) return this.#begin('item', at);
    this.#file.add(row, this.#line);
    this.#rows++;
    this.#at = 'after-item';
    return this.#flat.end;
  }

  #begin(kind: 'item' | 'object' | 'scalar', at: number): number {
    this.#at = 'record';
    this.#kind = kind;
    this.#record.begin();
    return at;
  }

  #readRecord(text: string, from: number): number {
    const file = this.#file;
    const record = this.#record;
    // One character past the limit is enough to tell, and makes the verdict the same at every chunking.
    const to = Math.min(text.length, from + file.maxRecordSize + 1 - this.#head.length);
    const end = record.scan(text, from, to);
    const whole = this.#head + text.slice(from, end < 0 ? to : end);
    if (record.deepest > file.maxDepth) throw file.tooDeep(this.#line);
    if (whole.length > file.maxRecordSize) {
      const hint = 'If the records are a list inside this object, set path; otherwise raise maxRecordSize.';
      throw this.#kind === 'object' ? file.tooLarge(this.#line, hint, ['path']) : file.tooLarge(this.#line);
    }
    this.#head = end < 0 ? whole : '';
    if (end < 0) return to;

    const row = this.#parse(whole);
    file.add(row, this.#line);
    if (record.deepest === 1 && record.lines === 0) this.#flat.learn(row);
    this.#rows++;
    this.#line += record.lines;
    this.#at = this.#kind === 'item' ? 'after-item' : 'envelope';
    if (this.#kind === 'object' && this.#rows === 1) this.#wrapped = listsIn(row, this.#path && `${this.#path}.`);
    // The envelope did not see the record, so it is given the least text that ends it.
    if (this.#kind !== 'item') this.#envelope.write(this.#kind === 'object' ? '}' : '""', this.#line);
    return end;
  }

  #parse(text: string): Row {
    try {
      return this.#record.toRow(text, this.#file, this.#line);
    } catch (error) {
      const reason = messageOf(error).replace(/\s+/g, ' ').replace(WITHIN_RECORD, '');
      throw this.#malformed(reason, this.#line + linesBeforeFault(this.#Parser, text));
    }
  }

  #malformed(reason: string, line: number): Error {
    return this.#file.error('MALFORMED_INPUT', `this is not valid JSON: ${reason}`, line);
  }
}
