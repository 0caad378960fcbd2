import type { ErrorView, UploadView } from '../src/api/views.ts';
import { ENGLISH } from '../src/messages/english.ts';
import { Translator } from '../src/messages/translator.ts';
import { ApiError, type Client } from './client.ts';
import { START, type State } from './state.ts';
import { byteSize } from './view/parts.ts';

export interface Host {
  changed(): void;
  emit(name: string, detail: unknown): void;
}

/** One element's state and connection, from when it is attached until it is removed or pointed elsewhere. */
export class Session {
  state = START;
  translator = new Translator('en', ENGLISH);
  closed = false;
  /** Changes go to the server one after another, in the order in which they were made. */
  changes: Promise<unknown> = Promise.resolve();
  /** Counts checks and pages that were asked for. The answer to any but the last is dropped. */
  readonly turns = { check: 0, grid: 0, choices: 0 };
  readonly client: Client;
  readonly host: Host;
  /** The importer's routes. */
  readonly path: string;
  readonly #storageKey: string;

  constructor(client: Client, endpoint: string, importer: string, host: Host) {
    this.client = client;
    this.host = host;
    this.path = `/importers/${encodeURIComponent(importer)}`;
    this.#storageKey = `rowpipe:${endpoint}${this.path}`;
  }

  get t(): Translator['text'] {
    return this.translator.text;
  }

  /** For the steps after the first. */
  get upload(): UploadView {
    return this.state.upload as UploadView;
  }

  get uploadPath(): string {
    return `${this.path}/uploads/${this.upload.id}`;
  }

  labelOf(field: string): string {
    return this.state.importer?.fields.find(({ name }) => name === field)?.label ?? field;
  }

  set(changes: Partial<State>): void {
    this.state = { ...this.state, ...changes };
    if (!this.closed) this.host.changed();
  }

  /** Back to the first step. */
  reset(error?: ErrorView): void {
    this.turns.check++;
    this.storedUpload = null;
    this.state = { ...START, importer: this.state.importer };
    this.set({ error });
  }

  /** Runs an action, and shows its failure. */
  async attempt(action: () => Promise<unknown>, busy = true): Promise<void> {
    this.set({ error: undefined, ...(busy && { busy }) });
    try {
      await action();
    } catch (error) {
      if (error instanceof DOMException && error.name === 'AbortError') return;
      if (!(error instanceof ApiError)) reportError(error);
      const view = error instanceof ApiError ? error.view : { code: 'OTHER' };
      if (view.code === 'NOT_FOUND' && this.state.upload) this.reset(view);
      else this.set({ error: view });
    } finally {
      if (busy) this.set({ busy: false });
    }
  }

  wordError({ code, facts = {} }: ErrorView): string {
    const { translator } = this;
    const values = {
      ...facts,
      size: typeof facts.max === 'number' ? byteSize(facts.max, translator.language) : undefined,
    };
    return (
      translator.find(`error.${code}.line`, values) ?? translator.find(`error.${code}`, values) ?? this.t('error.OTHER')
    );
  }

  /** The id by which a reload finds its way back. A browser may forbid storage. */
  get storedUpload(): string | null {
    try {
      return sessionStorage.getItem(this.#storageKey);
    } catch {
      return null;
    }
  }

  set storedUpload(id: string | null) {
    try {
      if (id === null) sessionStorage.removeItem(this.#storageKey);
      else sessionStorage.setItem(this.#storageKey, id);
    } catch {}
  }
}
