import type { Connection as DriverConnection, FieldDef, Submittable } from 'pg';

/** What the server answered to one statement. Values are its own text. */
export interface Answer {
  readonly command: string;
  readonly rowCount: number | null;
  readonly fields: readonly FieldDef[];
  readonly rows: unknown[][];
}

export interface Statement {
  readonly sql: string;
  /** A buffer is a value in the binary format. */
  readonly parameters?: readonly (string | Buffer | null)[];
  /** What a `COPY … FROM STDIN` reads. */
  readonly input?: readonly Buffer[];
}

/** The driver's means of sending messages, which its type declarations give only in part. */
interface Wire {
  readonly stream: { cork?(): void; uncork?(): void };
  parse(message: { text: string }): void;
  bind(message: { values: readonly unknown[] }): void;
  describe(message: { type: 'P' }): void;
  execute(message: object): void;
  sendCopyFromChunk(chunk: Buffer): void;
  endCopyFrom(): void;
  flush(): void;
  sync(): void;
}

/** The driver takes a pipeline for one query, which must end within a client's `query_timeout`. */
const LONGEST_OPEN_MS = 1000;

/**
 * Statements that are sent without waiting for the answers to those before, so that the server is never idle between
 * them. When one fails, the server skips all that were sent behind it, and they fail with the same error.
 */
export class Pipeline implements Submittable {
  /** Whether it takes further statements. */
  open = true;
  /** Settles when all is answered, and the client is free. Gives the error, if there was one. */
  readonly ended: Promise<unknown>;
  readonly #unanswered: { resolve(answer: Answer): void; reject(error: unknown): void }[] = [];
  readonly #timer = setTimeout(() => this.end(), LONGEST_OPEN_MS).unref();
  /** What is to be sent once the client has turned to this pipeline. */
  #unsent: ((wire: Wire) => void)[] = [];
  #wire: Wire | undefined;
  #fields: readonly FieldDef[] = [];
  #rows: unknown[][] = [];
  #resolveEnded!: (error?: unknown) => void;

  constructor() {
    this.ended = new Promise((resolve) => {
      this.#resolveEnded = resolve;
    });
  }

  /** Sends statements, and gives their answers. */
  send(statements: readonly Statement[]): Promise<Answer[]> {
    const answers = statements.map(
      () => new Promise<Answer>((resolve, reject) => this.#unanswered.push({ resolve, reject })),
    );
    this.#write((wire) => {
      for (const { sql, parameters = [], input } of statements) {
        wire.parse({ text: sql });
        wire.bind({ values: parameters });
        wire.describe({ type: 'P' });
        wire.execute({});
        for (const chunk of input ?? []) wire.sendCopyFromChunk(chunk);
        if (input) wire.endCopyFrom();
      }
      wire.flush();
    });
    return Promise.all(answers);
  }

  end(): void {
    if (!this.open) return;
    this.open = false;
    clearTimeout(this.#timer);
    this.#write((wire) => wire.sync());
  }

  #write(messages: (wire: Wire) => void): void {
    const wire = this.#wire;
    if (!wire) return void this.#unsent.push(messages);
    wire.stream.cork?.();
    try {
      messages(wire);
    } finally {
      wire.stream.uncork?.();
    }
  }

  // The driver calls the rest.

  submit(connection: DriverConnection): void {
    this.#wire = connection as unknown as Wire;
    for (const messages of this.#unsent.splice(0)) this.#write(messages);
  }

  /** The driver replaces this to hear of the end, if the client has a `query_timeout`. */
  callback(): void {}

  handleRowDescription({ fields }: { fields: FieldDef[] }): void {
    this.#fields = fields;
  }

  handleDataRow({ fields }: { fields: unknown[] }): void {
    this.#rows.push(fields);
  }

  /** `text` is such as `COPY 1000` or `INSERT 0 5`. */
  handleCommandComplete({ text }: { text: string }): void {
    const words = text.split(' ');
    const count = Number(words.at(-1));
    const rowCount = text && Number.isInteger(count) ? count : null;
    this.#unanswered.shift()?.resolve({ command: words[0], rowCount, fields: this.#fields, rows: this.#rows });
    this.#fields = [];
    this.#rows = [];
  }

  handleEmptyQuery(): void {
    this.handleCommandComplete({ text: '' });
  }

  handleCopyInResponse(): void {}

  handleError(error: unknown): void {
    this.end();
    for (const { reject } of this.#unanswered.splice(0)) reject(error);
    this.#resolveEnded(error);
    this.handleReadyForQuery();
  }

  handleReadyForQuery(): void {
    this.callback();
    this.#resolveEnded();
  }
}
