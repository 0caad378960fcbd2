export interface Token {
  readonly name: string;
  readonly value?: unknown;
}

type Done = (error?: Error | null) => void;

interface Parser {
  push(token: Token): boolean;
  _transform(text: string, encoding: 'utf8', done: Done): void;
  _flush(done: Done): void;
}

export type ParserClass = new (options: { packValues: boolean; jsonStreaming: boolean }) => Parser;

/** stream-json looks this far past a fault before it speaks up, which would put the fault on a later line. */
const LOOKAHEAD = ' '.repeat(16);

/** stream-json's parser, driven without its stream so that tokens and faults arrive while their line is known. */
export class JsonTokens {
  readonly #parser: Parser;
  #fault: string | undefined;

  constructor(Parser: ParserClass, onToken: (token: Token) => void) {
    this.#parser = new Parser({ packValues: false, jsonStreaming: true });
    this.#parser.push = (token) => {
      onToken(token);
      return true;
    };
  }

  /** Takes a line or a part of one, and gives what is wrong with it, if anything. */
  write(text: string): string | undefined {
    this.#parser._transform(text.endsWith('\n') ? text + LOOKAHEAD : text, 'utf8', this.#done);
    return this.#fault;
  }

  end(): string | undefined {
    this.#parser._flush(this.#done);
    return this.#fault;
  }

  readonly #done: Done = (error) => {
    this.#fault = error?.message.replace(/^Parser (cannot parse input:|has) /, '');
  };
}

/** Finds the line of a fault, which `JSON.parse` does not always tell. */
export function linesBeforeFault(Parser: ParserClass, text: string): number {
  const tokens = new JsonTokens(Parser, () => {});
  const index = text.split('\n').findIndex((line) => tokens.write(`${line}\n`) !== undefined);
  return Math.max(0, index);
}
