import type { ErrorCode } from '@rowpipe/core';

/** Matches quoted text as well, so that a declaration inside it is passed over. */
const DECLARATION = /<!ENTITY\s+([^\s%"'>]+)\s+(?:"([^"]*)"|'([^']*)'|SYSTEM|PUBLIC)|"[^"]*"|'[^']*'/g;
const CHARACTER = /&#(?:(\d{1,7})|x([\dA-Fa-f]{1,6}));/g;
const REFERENCE = /(&[^\s&;]+;)/;
const PREDEFINED = ['amp', 'lt', 'gt', 'quot', 'apos'];
const DEEPEST = 16;

export interface EntityRules {
  /** The most characters that entities may have added by now. */
  allowance(): number;
  error(code: ErrorCode, message: string, hint?: string): Error;
}

/** The entities that a document declares. Internal ones are expanded within bounds; nothing is ever fetched. */
export class Entities {
  /** The characters that expanding has added so far. */
  added = 0;
  readonly #rules: EntityRules;
  readonly #builtIn: Readonly<Record<string, string>>;
  /** Null for an external entity. */
  readonly #declared = new Map<string, string | null>();
  readonly #expanded = new Map<string, string>();

  constructor(builtIn: Readonly<Record<string, string>>, rules: EntityRules) {
    this.#builtIn = builtIn;
    this.#rules = rules;
  }

  /** Reads a DOCTYPE, and gives the table in which sax looks entities up. */
  declare(doctype: string): Record<string, string> {
    const table = Object.create(this.#builtIn);
    for (const [, name, double, single] of doctype.matchAll(DECLARATION)) {
      if (name === undefined || PREDEFINED.includes(name) || this.#declared.has(name)) continue;
      this.#declared.set(name, double ?? single ?? null);
      // Boxed, since sax takes an empty string for an unknown entity.
      Object.defineProperty(table, name, { get: () => Object(this.#use(name)) });
    }
    return table;
  }

  #use(name: string): string {
    const text = this.#expand(name, 0);
    this.#checkSize(text.length);
    this.added += text.length;
    return text;
  }

  #checkSize(length: number): void {
    if (this.added + length <= this.#rules.allowance()) return;
    const hint = 'Raise maxRecordSize if they are meant to.';
    throw this.#rules.error('LIMIT_EXCEEDED', 'the entities expand to far more text than the file has', hint);
  }

  #expand(name: string, depth: number): string {
    const known = this.#expanded.get(name);
    if (known !== undefined) return known;
    const declared = this.#declared.get(name);
    if (declared === null) {
      const hint = 'Put its text in the document.';
      throw this.#rules.error('UNSAFE_OPERATION', `&${name}; is an external entity, and those are never fetched`, hint);
    }
    if (declared === undefined) return this.#builtIn[name] ?? this.#fail(name, 'is not declared');
    if (depth > DEEPEST) this.#fail(name, `refers to itself, or is nested more than ${DEEPEST} deep`);
    // XML resolves character references once where an entity is declared, and again where it is used.
    const replacement = this.#characters(declared, name);
    if (replacement.includes('<')) this.#fail(name, 'holds markup, and only entities of text can be read');
    let text = '';
    for (const [index, part] of replacement.split(REFERENCE).entries()) {
      if (index % 2 === 0) text += part;
      else text += part[1] === '#' ? this.#characters(part, name) : this.#expand(part.slice(1, -1), depth + 1);
      this.#checkSize(text.length);
    }
    this.#expanded.set(name, text);
    return text;
  }

  #characters(text: string, name: string): string {
    return text.replace(CHARACTER, (_, decimal, hex) => {
      const code = decimal ? Number(decimal) : Number.parseInt(hex, 16);
      return code <= 0x10ffff ? String.fromCodePoint(code) : this.#fail(name, 'refers to no character');
    });
  }

  #fail(name: string, reason: string): never {
    throw this.#rules.error('MALFORMED_INPUT', `the entity &${name}; ${reason}`);
  }
}
