import { isPlainObject, isScalar, type Problem, type Row, rejectRow, toText } from '@rowpipe/core';
import { hasForbidden, withCodes, type XmlEscaper } from './xml-escaper.ts';

const MARK_NAMESPACE = ' xmlns:rowpipe="urn:rowpipe"';
const ITEM = ' item';
/** Well within the call stack. It also stops a value that contains itself. */
const DEEPEST = 1000;

const hasFields = (value: unknown): value is Row =>
  isPlainObject(value) || (!isScalar(value) && Object.prototype.toString.call(value) === '[object Object]');

/**
 * Writes a row as an element that xmlReader reads as the same row. What XML has no way to say, such as that
 * one element is a list, goes into the attribute `rowpipe:as`.
 */
export class RecordWriter {
  readonly #escaper: XmlEscaper;
  readonly #name: string;
  readonly #attributes: ReadonlySet<string>;
  /** The fields that lead to the value being written. */
  readonly #path: string[] = [];
  #depth = 0;
  #marked = false;

  constructor(escaper: XmlEscaper, name: string, attributes: readonly string[]) {
    this.#escaper = escaper;
    this.#name = escaper.name(name);
    this.#attributes = new Set(attributes);
  }

  /** Throws a `rejectRow` error for a value that has no text. */
  write(row: unknown): string {
    this.#path.length = this.#depth = 0;
    this.#marked = false;
    const xml = this.#object(this.#name, hasFields(row) ? row : { value: row }, '');
    return this.#marked ? `<${this.#name}${MARK_NAMESPACE}${xml.slice(this.#name.length + 1)}` : xml;
  }

  #field(name: string, value: unknown): string {
    if (!Array.isArray(value) || value.length === 0) return this.#element(name, value, '');
    const marks = value.length === 1 || value.some(Array.isArray) ? ITEM : '';
    return Array.from(value, (item) => this.#element(name, item, marks)).join('');
  }

  #element(name: string, value: unknown, marks: string): string {
    if (typeof value === 'string') return this.#textElement(name, '', value, marks);
    if (value === null || value === undefined) return this.#tag(name, '', marks, undefined);
    if (!Array.isArray(value) && !hasFields(value)) return this.#textElement(name, '', this.#textOf(value), marks);
    if (++this.#depth > DEEPEST)
      throw this.#reject(value, `contains itself, or is more than ${DEEPEST} levels deep`, 'TOO_DEEP', {
        max: DEEPEST,
      });
    const xml = Array.isArray(value) ? this.#list(name, value, marks) : this.#object(name, value, marks);
    this.#depth--;
    return xml;
  }

  #list(name: string, items: readonly unknown[], marks: string): string {
    const content = Array.from(items, (item) => this.#element('item', item, '')).join('');
    return this.#tag(name, '', `${marks} list`, content || undefined);
  }

  #object(name: string, fields: Row, marks: string): string {
    let attributes = '';
    let content = '';
    let children = 0;
    let value: unknown;
    for (const field of Object.keys(fields)) {
      const member = fields[field];
      if (member === undefined) continue;
      this.#path.push(field);
      const attribute = this.#attributes.size > 0 ? this.#attribute(field, member) : undefined;
      if (attribute === undefined) {
        content += this.#field(this.#escaper.name(field), member);
        children++;
        if (field === 'value') value = member;
      } else {
        attributes += attribute;
      }
      this.#path.pop();
    }
    // Beside attributes, `value` is the element's own text.
    if (attributes && children === 1 && value !== undefined && value !== null && isScalar(value)) {
      const text = toText(value);
      if (text.trim() !== '') return this.#textElement(name, attributes, text, marks);
    }
    const isEmpty = attributes === '' && children === 0 && this.#depth > 0;
    return this.#tag(name, attributes, isEmpty ? `${marks} object` : marks, content || undefined);
  }

  /** Undefined unless the field is to be an attribute, and an attribute can hold its value. */
  #attribute(field: string, value: unknown): string | undefined {
    if (value === null || !isScalar(value) || hasFields(value)) return undefined;
    if (!this.#attributes.has(this.#path.join('.'))) return undefined;
    const text = this.#textOf(value);
    return hasForbidden(text) ? undefined : ` ${this.#escaper.name(field)}="${this.#escaper.attribute(text)}"`;
  }

  #textElement(name: string, attributes: string, text: string, marks: string): string {
    if (this.#escaper.isPlain(text)) return this.#tag(name, attributes, marks, text);
    if (!hasForbidden(text)) return this.#tag(name, attributes, marks, this.#escaper.text(text));
    return this.#tag(name, attributes, `${marks} escaped`, this.#escaper.text(withCodes(text)));
  }

  #tag(name: string, attributes: string, marks: string, content: string | undefined): string {
    this.#marked ||= marks !== '';
    const start = marks ? `${name}${attributes} rowpipe:as="${marks.slice(1)}"` : name + attributes;
    return content === undefined ? `<${start}/>` : `<${start}>${content}</${name}>`;
  }

  #textOf(value: unknown): string {
    const isInvalidDate = value instanceof Date && Number.isNaN(value.getTime());
    if (isInvalidDate || !isScalar(value) || typeof value === 'function' || typeof value === 'symbol') {
      throw this.#reject(value, 'cannot be written as XML', 'UNSUPPORTED_VALUE');
    }
    return toText(value);
  }

  #reject(value: unknown, reason: string, reasonCode: string, facts?: Problem['facts']): Error {
    return rejectRow(reason, { field: this.#path.slice(0, 10).join('.'), value, reasonCode, ...(facts && { facts }) });
  }
}
