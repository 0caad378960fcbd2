import { RowpipeError } from '@rowpipe/core';
import type { SAXParser, Tag } from 'sax';
import { damaged } from './archive.ts';

/** Elements of a workbook nest about ten deep. */
const MOST_DEPTH = 100;

export type Attributes = Readonly<Record<string, string | undefined>>;

/** Gets elements by their names without a prefix, so that strict and transitional files look alike. */
export interface XmlHandler {
  open(name: string, attributes: Attributes, parent: string | undefined): void;
  text?(text: string, inside: string | undefined, parent: string | undefined): void;
  close?(name: string): void;
  /** Set once the rest of the part is of no interest. */
  readonly done?: boolean;
  /** The element that the part repeats. */
  readonly record?: string;
  /**
   * Makes the fast path for elements with this prefix. A fast path takes one whole record at a position and gives
   * the position after it. Where it finds anything else it gives -1, and has had no effect.
   */
  fastPath?(prefix: string): (text: string, at: number) => number;
}

export interface ScanOptions {
  readonly source: string;
  readonly path: string;
  readonly maxRecordSize: number;
}

const localName = (name: string): string => name.slice(name.indexOf(':') + 1);

/** Feeds a part to sax. Between two records it offers the text to the handler's fast path first. */
export class PartScanner {
  readonly #parser: SAXParser;
  readonly #handler: XmlHandler;
  readonly #options: ScanOptions;
  readonly #stack: string[] = [];
  #fastPath: ((text: string, at: number) => number) | undefined;
  #started = false;
  #inRecord = false;
  /** Positions in what sax was fed: the end of the last record, and of the last tag that was not inside one. */
  #recordEnd = -1;
  #mark = 0;

  static async create(handler: XmlHandler, options: ScanOptions): Promise<PartScanner> {
    const { default: sax } = await import('sax');
    const settings = { position: true, strictEntities: true };
    return new PartScanner(sax.parser(true, settings), handler, options);
  }

  private constructor(parser: SAXParser, handler: XmlHandler, options: ScanOptions) {
    this.#parser = parser;
    this.#handler = handler;
    this.#options = options;
    const stack = this.#stack;
    parser.onerror = (error) => {
      if (!handler.done) throw this.#malformed(error.message.split('\n')[0]);
    };
    parser.onopentag = (tag) => this.#open(tag as Tag);
    parser.onclosetag = (name) => this.#close(name);
    parser.ontext = (text) => handler.text?.(text, stack.at(-1), stack.at(-2));
    parser.oncdata = parser.ontext;
  }

  #malformed(reason: string): RowpipeError {
    return damaged(this.#options.source, `${this.#options.path} is not well-formed (${reason})`);
  }

  #open(tag: Tag): void {
    const name = localName(tag.name);
    const parent = this.#stack.at(-1);
    if (this.#stack.push(name) > MOST_DEPTH) throw this.#malformed('its elements nest too deeply');
    this.#started = true;
    if (!this.#inRecord) this.#mark = this.#parser.position;
    if (name === this.#handler.record) this.#inRecord = true;
    if (!this.#handler.done) this.#handler.open(name, tag.attributes, parent);
  }

  #close(fullName: string): void {
    const name = this.#stack.pop() as string;
    if (this.#handler.done) return;
    if (name === this.#handler.record) {
      this.#checkSize(this.#parser.position - this.#mark);
      this.#inRecord = false;
      this.#recordEnd = this.#mark = this.#parser.position;
      const prefix = fullName.slice(0, -name.length);
      if (/^(?:\w+:)?$/.test(prefix)) this.#fastPath ??= this.#handler.fastPath?.(prefix);
    }
    this.#handler.close?.(name);
  }

  #checkSize(size: number): void {
    const { source, path, maxRecordSize } = this.#options;
    if (size <= maxRecordSize) return;
    const message = `${path} has a row or text of more than ${maxRecordSize} characters of XML`;
    throw new RowpipeError('LIMIT_EXCEEDED', message, { source, hint: 'Raise maxRecordSize if that is right.' });
  }

  write(text: string): void {
    const { record } = this.#handler;
    for (let at = 0; at < text.length && !this.#handler.done; ) {
      if (this.#fastPath && this.#recordEnd === this.#parser.position) {
        for (let next = this.#fastPath(text, at); next >= 0; next = this.#fastPath(text, at)) {
          this.#checkSize(next - at);
          at = next;
        }
      }
      // sax gets no more than what may be the end of a record, so that the fast path has its turn again.
      const found = record === undefined ? -1 : text.indexOf(`${record}>`, at);
      const end = found < 0 ? text.length : text.indexOf('>', found) + 1;
      this.#parser.write(text.slice(at, end));
      if (this.#inRecord || found < 0) this.#checkSize(this.#handler.done ? 0 : this.#parser.position - this.#mark);
      at = end;
    }
  }

  end(): void {
    if (this.#handler.done) return;
    if (!this.#started) throw this.#malformed('it is empty');
    this.#parser.close();
  }
}
