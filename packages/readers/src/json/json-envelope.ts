import { suggestName } from '@rowpipe/core';
import type { ScannedFile } from '@rowpipe/readers/scanning';
import { JsonTokens, type ParserClass, type Token } from './json-tokens.ts';

interface Level {
  /** What is left of the path here; undefined off the path. */
  readonly rest: string | undefined;
  /** In a list, the position of the next item; undefined in an object. */
  index: number | undefined;
}

const MOST_SUGGESTED = 100;
const LONGEST_KEY = 1000;

/** What is left of a path after one key. A key may have dots in it, and `*` stands for any. */
function follow(rest: string | undefined, key: string): string | undefined {
  if (rest === key || rest === '*') return '';
  if (rest?.startsWith(`${key}.`)) return rest.slice(key.length + 1);
  return rest?.startsWith('*.') ? rest.slice(2) : undefined;
}

/** Everything around the records. stream-json checks it in constant memory, while this follows the path. */
export class JsonEnvelope {
  /** The number of values at the top of the file. */
  documents = 0;
  readonly #tokens: JsonTokens;
  readonly #file: ScannedFile;
  readonly #path: string;
  readonly #levels: Level[] = [];
  #line = 1;
  #key = '';
  #inKey = false;
  #topIsObject = false;
  #opened: 'list' | 'object' | undefined;
  #found = false;
  /** The furthest point reached on the path, and the keys that were there. */
  #nearest: { readonly rest: string; readonly keys: Set<string> };

  constructor(Parser: ParserClass, file: ScannedFile, path: string) {
    this.#tokens = new JsonTokens(Parser, (token) => this.#take(token));
    this.#file = file;
    this.#path = path;
    this.#nearest = { rest: path, keys: new Set() };
  }

  /** Takes text that has no opening bracket before its last character. Tells if that one opens the records. */
  write(text: string, line: number): 'list' | 'object' | undefined {
    this.#line = line;
    this.#opened = undefined;
    this.#check(this.#tokens.write(text));
    return this.#opened;
  }

  end(line: number): void {
    this.#line = line;
    if (this.#levels.length > 0) throw cutShort(this.#file, line);
    this.#check(this.#tokens.end());
    if (this.documents === 0) throw this.#file.error('MALFORMED_INPUT', 'the file is empty, which is not JSON');
    if (this.#found || this.#path === '') return;
    const { rest, keys } = this.#nearest;
    const before = this.#path.slice(0, this.#path.length - rest.length);
    const paths = [...keys].map((key) => before + key);
    const hint = suggestName(before + rest.split('.')[0], paths);
    throw this.#file.error('NOT_FOUND', `there is nothing at the path "${this.#path}"`, undefined, hint);
  }

  #check(fault: string | undefined): void {
    if (fault) throw this.#file.error('MALFORMED_INPUT', `this is not valid JSON: ${fault}`, this.#line);
  }

  #take({ name, value }: Token): void {
    if (name === 'startKey') [this.#key, this.#inKey] = ['', true];
    else if (name === 'endKey') this.#inKey = false;
    else if (name === 'endObject' || name === 'endArray') this.#levels.pop();
    else if (name.startsWith('start') || name.endsWith('Value')) this.#startValue(name);
    else if (this.#inKey && this.#key.length < LONGEST_KEY) this.#key += value;
  }

  #startValue(token: string): void {
    const parent = this.#levels.at(-1);
    const rest = parent ? this.#enter(parent) : this.#startDocument(token === 'startObject');
    if (token === 'startObject' || token === 'startArray') {
      if (this.#levels.length >= this.#file.maxDepth) throw this.#file.tooDeep(this.#line);
      this.#levels.push({ rest, index: token === 'startArray' ? 0 : undefined });
      if (rest !== '') return;
      this.#opened = token === 'startArray' ? 'list' : 'object';
      this.#found = true;
    } else if (parent && rest === '') {
      const message = `the path "${this.#path}" leads to neither a list nor an object`;
      throw this.#file.error('MALFORMED_INPUT', message, this.#line);
    }
  }

  #enter(parent: Level): string | undefined {
    if (parent.rest === undefined) return undefined;
    const key = parent.index === undefined ? this.#key : String(parent.index++);
    if (parent.rest.length < this.#nearest.rest.length) this.#nearest = { rest: parent.rest, keys: new Set() };
    const { rest, keys } = this.#nearest;
    if (rest === parent.rest && keys.size < MOST_SUGGESTED) keys.add(key);
    return follow(parent.rest, key);
  }

  #startDocument(isObject: boolean): string {
    if (++this.documents > 1 && !(isObject && this.#topIsObject)) {
      const hint = 'If each line is a record, read it as NDJSON.';
      throw this.#file.error('MALFORMED_INPUT', 'the file goes on after the end of its JSON', this.#line, hint);
    }
    if (this.documents === 2)
      this.#file.notice('the file is a series of JSON objects, and all were read', undefined, {
        code: 'JSON_SERIES_READ',
      });
    this.#topIsObject = isObject;
    return this.#path;
  }
}

export function cutShort(file: ScannedFile, line: number): Error {
  return file.error('MALFORMED_INPUT', 'the JSON ends too soon', line, 'The file may have been cut short.');
}
