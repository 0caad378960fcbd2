import type { ScannedFile, Scanner } from '@rowpipe/readers/scanning';
import { countLineBreaks } from '@rowpipe/readers/text';
import type { SAXParser } from 'sax';
import type { NamespaceScope } from './namespace-scope.ts';
import { PlainElement } from './plain-element.ts';
import type { RecordPath } from './record-path.ts';
import type { RowBuilder } from './row-builder.ts';
import { SaxFeed } from './sax-feed.ts';
import { appendChild, appendText, isBlank, type XmlElement } from './xml-element.ts';

/** Reads the records of a document with sax. After each one, the fast path takes as many as it can. */
export class XmlScanner implements Scanner {
  readonly #file: ScannedFile;
  readonly #path: RecordPath;
  readonly #builder: RowBuilder;
  readonly #sax: SaxFeed;
  readonly #plain = new PlainElement();
  /** The open elements of the record that sax is in. */
  readonly #open: XmlElement[] = [];
  /** Where the record started, or outside records the last tag ended. */
  #start = 0;
  #startLine = 1;
  /** The latest record that ended in the text that sax was last given. */
  #closed: { readonly name: string; readonly at: number } | undefined;

  constructor(parser: SAXParser, file: ScannedFile, scope: NamespaceScope, path: RecordPath, builder: RowBuilder) {
    this.#file = file;
    this.#path = path;
    this.#builder = builder;
    this.#sax = new SaxFeed(parser, file, scope, {
      open: (element, within, line) => this.#openElement(element, within, line),
      close: () => this.#closeElement(),
      text: (text) => {
        if (this.#open.length > 0) appendText(this.#open[this.#open.length - 1], text);
      },
    });
  }

  write(text: string): void {
    for (let at = 0; at < text.length; ) {
      // sax is stopped wherever a record may have ended, to give the fast path its turn.
      const tag = this.#open.length > 0 ? text.indexOf(`</${this.#open[0].name}`, at) : at;
      const end = (tag >= 0 && text.indexOf('>', tag) + 1) || text.length;
      try {
        this.#sax.write(text.slice(at, end));
      } finally {
        // Also after a fault: had the text been cut before it, the size would have been the error.
        this.#checkSize();
      }
      const closed = this.#closed;
      this.#closed = undefined;
      at = closed?.at === this.#sax.position ? this.#readPlain(text, end, closed.name) : end;
    }
  }

  end(): void {
    this.#sax.end();
    this.#path.end();
  }

  #readPlain(text: string, from: number, name: string): number {
    const sax = this.#sax;
    const { maxDepth, maxRecordSize } = this.#file;
    const isRecord = (scope: NamespaceScope): boolean => this.#path.matches(scope.elementName(name));
    const isRecordHere = isRecord(sax.scope);
    for (let at = from; ; ) {
      const tag = text.indexOf('<', at);
      const isNext = tag >= 0 && sax.depth > 0 && text.startsWith(name, tag + 1) && isBlank(text.slice(at, tag));
      const record = isNext ? this.#plain.read(text, tag, maxDepth - sax.depth) : undefined;
      const { end } = this.#plain;
      if (!record || end - at > maxRecordSize) return at;
      const scope = sax.scope.within(record.attributes);
      // Under another default namespace, the same name can stand for another element.
      if (record.name !== name || !(scope === sax.scope ? isRecordHere : isRecord(scope))) return at;
      sax.skip(tag - at, countLineBreaks(text.slice(at, tag)));
      this.#file.add(this.#builder.build(record, scope, sax.line), sax.line);
      sax.skip(end - tag, countLineBreaks(text.slice(tag, end)));
      this.#restart();
      at = end;
    }
  }

  #openElement(element: XmlElement, scope: NamespaceScope, line: number): void {
    if (this.#open.length > 0) {
      appendChild(this.#open[this.#open.length - 1], element);
      this.#open.push(element);
      return;
    }
    this.#checkSize();
    this.#restart();
    if (!this.#path.open(scope.elementName(element.name), element.attributes !== undefined, line)) return;
    this.#open.push(element);
    this.#start = this.#sax.tagStart;
    this.#startLine = line;
  }

  #closeElement(): void {
    if (this.#open.length > 1) {
      this.#open.pop();
      return;
    }
    this.#checkSize();
    const record = this.#open.pop();
    if (record) this.#file.add(this.#builder.build(record, this.#sax.scope, this.#startLine), this.#startLine);
    else this.#path.close();
    this.#closed = record && { name: record.name, at: this.#sax.position };
    this.#restart();
  }

  #restart(): void {
    this.#start = this.#sax.position;
    this.#startLine = this.#sax.line;
  }

  #checkSize(): void {
    if (this.#sax.position - this.#start <= this.#file.maxRecordSize) return;
    if (this.#open.length === 0)
      throw this.#file.tooLarge(this.#startLine, undefined, undefined, 'a text, comment or tag');
    const hint = `If the records are elements inside <${this.#open[0].name}>, set path; otherwise raise maxRecordSize.`;
    throw this.#file.tooLarge(this.#startLine, hint, ['path']);
  }
}
