import { detach, getField, isPlainObject, listOf, type Row, setField } from '@rowpipe/core';
import type { ScannedFile } from '@rowpipe/readers/scanning';
import { type NamespaceScope, unescapeCodes } from './namespace-scope.ts';
import { innerXml, isBlank, type XmlElement } from './xml-element.ts';

export interface RowOptions {
  /** Elements that are lists even when there is only one, by their path in the record, such as `tags.tag`. */
  readonly lists?: string | readonly string[];
  /** Elements whose content is read as XML text and not taken apart, by their path in the record. */
  readonly markup?: string | readonly string[];
  /** Put before the name of every attribute, such as `@`. None by default. */
  readonly attributePrefix?: string;
}

type Content = NonNullable<XmlElement['content']>;

const MOST_ATTRIBUTES = 200;
const NO_MARKS: readonly string[] = [];

const hasText = (content: Content): boolean => content.some((part) => typeof part === 'string' && !isBlank(part));
const dotted = (paths: RowOptions['lists']): Set<string> =>
  new Set(listOf(paths).map((path) => path.replaceAll('/', '.')));

/** The words of `rowpipe:as`, with which xmlSaver marks what XML cannot say, and `nil` for `xsi:nil`. */
function marksOf({ attributes }: XmlElement, scope: NamespaceScope): readonly string[] {
  let marks = NO_MARKS;
  for (let index = 0; attributes && index < attributes.length; index += 2) {
    const role = scope.roleOf(attributes[index]);
    const value = attributes[index + 1];
    if (role === 'as') marks = [...marks, ...value.split(' ')];
    else if (role === 'nil' && /^\s*(true|1)\s*$/.test(value)) marks = [...marks, 'nil'];
  }
  return marks;
}

/** Makes a row of a record's elements. Every value is text or null. */
export class RowBuilder {
  readonly #file: ScannedFile;
  readonly #lists: ReadonlySet<string>;
  readonly #markup: ReadonlySet<string>;
  readonly #prefix: string;
  readonly #textAttributes: string[];
  #line = 0;

  /** The names of the attributes of elements that hold only text are added to `textAttributes`. */
  constructor(file: ScannedFile, options: RowOptions, textAttributes: string[] = []) {
    this.#textAttributes = textAttributes;
    this.#file = file;
    this.#lists = dotted(options.lists);
    this.#markup = dotted(options.markup);
    this.#prefix = options.attributePrefix ?? '';
  }

  /** `scope` is the record's own. */
  build(record: XmlElement, scope: NamespaceScope, line: number): Row {
    this.#line = line;
    const value = this.#valueOf(record, scope, '', marksOf(record, scope));
    if (isPlainObject(value)) return value;
    return value === null || (typeof value === 'string' && isBlank(value)) ? {} : { value };
  }

  #valueOf(element: XmlElement, scope: NamespaceScope, path: string, marks: readonly string[]): unknown {
    const { attributes, content } = element;
    let { text } = element;
    if (!attributes && !content && this.#markup.size === 0) return text;
    if (marks.includes('list')) return this.#items(content ?? [], scope, path);

    const children: Row = {};
    let isObject = marks.includes('object');
    if (text !== null && this.#markup.has(path)) {
      text = innerXml(content ?? [text]);
    } else if (!content) {
      if (text && marks.includes('escaped')) text = unescapeCodes(text);
      if (marks.includes('nil') && isBlank(text ?? '')) text = null;
    } else if (path !== '' && hasText(content)) {
      this.#file.notice(`"${path}" mixes text and elements, so its content was read as XML text`, this.#line, {
        code: 'MIXED_CONTENT',
        facts: { path },
      });
      text = innerXml(content);
    } else {
      text = this.#addChildren(children, content, scope, path);
      isObject = true;
    }

    // White space that only lays out an element with attributes is not its value.
    const value = text && !(text.includes('\n') && isBlank(text)) ? text : undefined;
    if (value !== undefined) children[Object.hasOwn(children, 'value') ? '#text' : 'value'] = value;
    const row = attributes && this.#withAttributes(children, attributes, scope, path);
    if (row && !isObject && value !== undefined && path !== '') this.#noteAttributes(row);
    return row ?? (isObject ? children : text);
  }

  #noteAttributes(element: Row): void {
    const known = this.#textAttributes;
    for (const name in element) {
      if (name !== 'value' && known.length < MOST_ATTRIBUTES && !known.includes(name)) known.push(detach(name));
    }
  }

  #items(content: Content, outer: NamespaceScope, path: string): unknown[] {
    return content
      .filter((part) => typeof part !== 'string')
      .map((item) => {
        const scope = outer.within(item.attributes);
        return this.#valueOf(item, scope, path, marksOf(item, scope));
      });
  }

  /** Gives the text between the children, which only a record itself can have here. */
  #addChildren(row: Row, content: Content, outer: NamespaceScope, parent: string): string {
    let between = '';
    for (const child of content) {
      if (typeof child === 'string') {
        between += child;
        continue;
      }
      const scope = outer.within(child.attributes);
      const name = scope.elementName(child.name);
      const path = parent === '' ? name || '.' : `${parent}.${name}`;
      const marks = marksOf(child, scope);
      const value = this.#valueOf(child, scope, path, marks);
      const earlier = getField(row, name);
      if (earlier === undefined) {
        const isItem =
          marks.includes('item') || (this.#lists.size > 0 && this.#lists.has(path) && !Array.isArray(value));
        setField(row, name, isItem ? [value] : value);
      } else if (Array.isArray(earlier)) {
        earlier.push(value);
      } else {
        this.#file.notice(`"${path}" is a list where it repeats; to make it one always, name it in lists`, this.#line, {
          code: 'LIST_DETECTED',
          facts: { path, options: ['lists'] },
        });
        setField(row, name, [earlier, value]);
      }
    }
    return isBlank(between) ? '' : between.trim();
  }

  /** The attributes, followed by the other fields; undefined if no attribute holds data. */
  #withAttributes(fields: Row, attributes: readonly string[], scope: NamespaceScope, path: string): Row | undefined {
    let row: Row | undefined;
    for (let index = 0; index < attributes.length; index += 2) {
      if (scope.roleOf(attributes[index]) !== 'data') continue;
      row ??= {};
      const wanted = this.#prefix + scope.attributeName(attributes[index]);
      let name = wanted;
      while (Object.hasOwn(fields, name) || Object.hasOwn(row, name)) name = `@${name}`;
      if (name !== wanted) {
        const taken = `the name "${path && `${path}.`}${wanted}" was taken, so the attribute was read as "${name}"`;
        this.#file.notice(`${taken}; to mark all attributes, set attributePrefix`, this.#line, {
          code: 'ATTRIBUTE_RENAMED',
          facts: { path, attribute: wanted, field: name },
        });
      }
      setField(row, name, attributes[index + 1]);
    }
    if (row) for (const name of Object.keys(fields)) setField(row, name, fields[name]);
    return row;
  }
}
