import type { ScannedFile } from '@rowpipe/readers/scanning';
import type { SAXParser } from 'sax';
import { Entities } from './entities.ts';
import type { NamespaceScope } from './namespace-scope.ts';
import { type XmlElement, xmlElement } from './xml-element.ts';

export interface XmlHandler {
  /** `scope` is the element's own, and `line` that of its `<`. */
  open(element: XmlElement, scope: NamespaceScope, line: number): void;
  text(text: string): void;
  close(): void;
}

/** What sax has beyond its published types. */
interface Parser extends SAXParser {
  bufferCheckPosition: number;
  readonly c: string;
  readonly entity: string;
  /** The text so far of an open DOCTYPE; true after its end. */
  readonly doctype: string | true;
}

/** Entities may add this many characters for each one in the file, beyond one record's worth. */
const ENTITY_RATIO = 10;

/** A strict sax parser, with the checks that it lacks, entities, namespaces and rowpipe's errors. */
export class SaxFeed {
  readonly #parser: Parser;
  readonly #file: ScannedFile;
  readonly #entities: Entities;
  readonly #scopes: NamespaceScope[];
  readonly #names: string[] = [];
  #attributes: Map<string, string> | undefined;
  #tagLine = 1;
  #tagStart = 0;
  #sawRoot = false;

  constructor(saxParser: SAXParser, file: ScannedFile, scope: NamespaceScope, handler: XmlHandler) {
    const parser = saxParser as Parser;
    this.#parser = parser;
    this.#file = file;
    this.#scopes = [scope];
    this.#entities = new Entities(parser.ENTITIES, {
      allowance: () => file.maxRecordSize + ENTITY_RATIO * parser.position,
      error: (code, message, hint) => file.error(code, message, this.line, hint),
    });
    // sax's own limit is global, and strikes or not by where the text is cut; maxRecordSize stands in for it.
    parser.bufferCheckPosition = Number.POSITIVE_INFINITY;
    parser.onerror = (error) => this.#fail(this.#explain(error.message.split('\n')[0]));
    parser.onsgmldeclaration = () => this.#fail('"<!" starts neither a comment nor CDATA');
    parser.ondoctype = (doctype) => {
      parser.ENTITIES = this.#entities.declare(doctype);
    };
    parser.ontext = parser.oncdata = (text) => handler.text(text);
    parser.onopentagstart = () => {
      if (parser.doctype && parser.doctype !== true) this.#fail('the DOCTYPE is not closed');
      this.#attributes = undefined;
      this.#tagLine = this.line - (parser.c === '\n' ? 1 : 0);
      this.#tagStart = parser.startTagPosition - 1 + this.#entities.added;
    };
    parser.onattribute = ({ name, value }) => {
      this.#attributes ??= new Map();
      if (this.#attributes.has(name)) this.#fail(`<${parser.tag.name}> has the attribute "${name}" twice`);
      this.#attributes.set(name, value);
      // sax would drop a second one without a word.
      delete parser.tag.attributes[name];
    };
    parser.onopentag = ({ name, isSelfClosing }) => {
      if (this.#sawRoot && this.depth === 0) this.#fail(`<${name}> is a second root element`);
      if (this.depth >= file.maxDepth) throw file.tooDeep(this.#tagLine);
      const attributes = this.#attributes && [...this.#attributes].flat();
      this.#sawRoot = true;
      this.#names.push(name);
      this.#scopes.push(this.scope.within(attributes));
      handler.open(xmlElement(name, attributes, isSelfClosing), this.scope, this.#tagLine);
    };
    parser.onclosetag = () => {
      handler.close();
      this.#names.pop();
      this.#scopes.pop();
    };
  }

  get line(): number {
    return this.#parser.line + 1;
  }

  get depth(): number {
    return this.#names.length;
  }

  get scope(): NamespaceScope {
    return this.#scopes[this.#scopes.length - 1];
  }

  /** The characters read so far, with those that entities have added. */
  get position(): number {
    return this.#parser.position + this.#entities.added;
  }

  /** The position of the latest start tag. */
  get tagStart(): number {
    return this.#tagStart;
  }

  write(text: string): void {
    this.#parser.write(text);
  }

  /** Accounts for whole elements that sax did not get to see. */
  skip(characters: number, lines: number): void {
    this.#parser.position += characters;
    this.#parser.line += lines;
  }

  end(): void {
    if (!this.#sawRoot) throw this.#file.error('MALFORMED_INPUT', 'the file has no XML element');
    if (this.depth > 0) {
      const message = `the XML ends inside <${this.#names.at(-1)}>`;
      throw this.#file.error('MALFORMED_INPUT', message, this.line, 'The file may have been cut short.');
    }
    this.#parser.close();
  }

  #explain(message: string): string {
    if (message === 'Unexpected close tag') return `expected </${this.#names.at(-1)}>`;
    if (message === 'Invalid character entity') return `&${this.#parser.entity.slice(0, 40)}; is not a known entity`;
    if (message === 'Invalid character in entity name') return 'an "&" in text must be written as "&amp;"';
    if (message === 'Unencoded <') return 'a "<" in text must be written as "&lt;"';
    return message[0].toLowerCase() + message.slice(1, 200);
  }

  #fail(reason: string): never {
    throw this.#file.error('MALFORMED_INPUT', `this is not well-formed XML: ${reason}`, this.line);
  }
}
