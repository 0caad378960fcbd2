import { LOOP } from '@rowpipe/transforms/paths';
import { checkCall, type Externals } from './check-call.ts';
import { MAX_DEPTH, Mistake } from './mistakes.ts';
import type { Argument, Call, Expression, Path } from './tree.ts';

export interface Syntax {
  readonly loopSymbol: string;
  readonly functions: Externals;
}

const CALL = /~(\w*)\(/y;
const QUOTED = /\s*(?:'((?:[^']|'')*)'|"((?:[^"]|"")*)")\s*(?=[,)])/y;
const SPACE = /\s*/y;
const MARKED = /^(?:\$\.|@\.|@$)/;
const HAS_CALL = /(?:^|\.)~\w*\(/;

export const segmentsOf = (text: string): string[] => text.split(/(?<!\\)\./);

/** Reads `path.~function(arguments)`. */
export class ExpressionParser {
  readonly #text: string;
  readonly #syntax: Syntax;
  readonly #depth: number;
  #at = 0;

  constructor(text: string, syntax: Syntax, depth = 0) {
    if (depth > MAX_DEPTH) throw new Mistake(`has more than ${MAX_DEPTH} functions inside each other`);
    this.#text = text;
    this.#syntax = syntax;
    this.#depth = depth;
  }

  /** Inside an argument, `$` and `@` say where the path starts; without them a loop starts at the row. */
  parse(): Expression {
    const found = HAS_CALL.exec(this.#text);
    const written = this.#text.slice(0, found?.index);
    const segments = found?.[0].startsWith('~') ? [] : segmentsOf(written);
    const mark = this.#depth > 0 && MARKED.test(this.#text) ? segments.shift() : undefined;
    const path = this.#path(segments);
    if (mark === '@' && path.includes(LOOP)) throw new Mistake('has a loop after @. Write its whole path');
    this.#at = found ? this.#text.indexOf('~', found.index) : this.#text.length;
    const calls = found ? this.#calls() : [];
    const start = this.#depth === 0 || mark === '$' || path.includes(LOOP) ? 'row' : 'data';
    const [first] = calls;
    if (start === 'row' && path.length === 0 && /^(int|float)$/.test(first?.name) && first.arguments.length === 0) {
      throw new Mistake(`~${first.name}() has no value to read. Write field.~${first.name}()`);
    }
    return { start, path, calls };
  }

  #path(segments: readonly string[]): Path {
    const { loopSymbol } = this.#syntax;
    if (segments[0] === loopSymbol) throw new Mistake(`starts with ${loopSymbol}. Put the name of a list before it`);
    return segments.map((segment) => {
      if (segment === loopSymbol) return LOOP;
      if (segment === LOOP) throw new Mistake(`has ${LOOP}, but the loop symbol is ${loopSymbol}`);
      if (segment === '') throw new Mistake('has a path with an empty name. A dot inside a name is written \\\\.');
      if (/^~[a-z]+$/i.test(segment)) throw new Mistake(`${segment} needs brackets. Write ${segment}()`);
      return segment;
    });
  }

  #match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.#at;
    const found = pattern.exec(this.#text);
    if (found) this.#at = pattern.lastIndex;
    return found;
  }

  #calls(): Call[] {
    const calls: Call[] = [];
    do {
      const name = this.#match(CALL)?.[1];
      if (name === undefined) throw new Mistake('only another function can follow a function');
      if (calls.length === MAX_DEPTH) throw new Mistake(`has more than ${MAX_DEPTH} functions in a row`);
      const asField = (text: string): Expression => new ExpressionParser(text, this.#syntax, this.#depth + 1).parse();
      calls.push(checkCall(name, this.#arguments(name), asField, this.#syntax.functions));
      this.#match(SPACE);
      if (this.#at === this.#text.length) return calls;
    } while (this.#text[this.#at++] === '.');
    throw new Mistake(`has "${this.#text.slice(this.#at - 1)}" after a function's closing bracket`);
  }

  #arguments(name: string): Argument[] {
    const list: Argument[] = [];
    do {
      const quoted = this.#quoted();
      // A date format is one argument, commas and all.
      const text = quoted ?? this.#bare(name, name === 'now' ? ')' : ',)');
      if (quoted === undefined && list.length === 0 && text === '' && this.#text[this.#at] === ')') continue;
      if (quoted === undefined && name !== 'now' && this.#isExpression(text.trim())) {
        const expression = new ExpressionParser(text.trim(), this.#syntax, this.#depth + 1).parse();
        list.push({ kind: 'expression', expression });
      } else {
        list.push({ kind: 'text', text, quoted: quoted !== undefined });
      }
    } while (this.#text[this.#at++] === ',');
    return list;
  }

  #isExpression(text: string): boolean {
    return MARKED.test(text) || HAS_CALL.test(text) || segmentsOf(text).indexOf(this.#syntax.loopSymbol) > 0;
  }

  #quoted(): string | undefined {
    const found = this.#match(QUOTED);
    return found?.[1]?.replaceAll("''", "'") ?? found?.[2]?.replaceAll('""', '"');
  }

  /** Up to one of `ends` that is outside brackets, and outside the quoted arguments of an inner function. */
  #bare(name: string, ends: string): string {
    const start = this.#at;
    for (let depth = 0; this.#at < this.#text.length; ) {
      const sign = this.#text[this.#at];
      if (depth === 0 && ends.includes(sign)) return this.#text.slice(start, this.#at);
      if (sign === '(') depth++;
      if (sign === ')') depth--;
      this.#at++;
      if (depth > 0 && (sign === '(' || sign === ',')) this.#quoted();
    }
    throw new Mistake(`~${name}( is not closed`);
  }
}
