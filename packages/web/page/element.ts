import type { Messages } from '../src/messages/translator.ts';
import { open } from './actions/upload-actions.ts';
import { Client, type RequestHeaders } from './client.ts';
import { Session } from './session.ts';
import { pageView } from './steps/page-view.ts';
import controls from './styles/controls.css';
import review from './styles/review.css';
import steps from './styles/steps.css';
import theme from './styles/theme.css';
import { render, sheetOf } from './view/render.ts';

const SHEETS = [theme, controls, steps, review].map(sheetOf);

/** `<rowpipe-import endpoint="/imports" importer="contacts">` */
class RowpipeImport extends HTMLElement {
  static readonly observedAttributes = ['endpoint', 'importer', 'lang'];

  // These have no initial value, which would overwrite one that a page has set before this script has loaded.
  /** Sent with each request, such as a bearer token. */
  declare headers?: RequestHeaders | (() => RequestHeaders | Promise<RequestHeaders>);
  /** Replaces messages of the handler's. */
  declare messages?: Partial<Messages>;

  readonly #root = this.attachShadow({ mode: 'open' });
  #session: Session | undefined;
  #isOpening = false;
  #isDrawing = false;
  #screen: string | undefined;

  connectedCallback(): void {
    this.#root.adoptedStyleSheets = SHEETS;
    this.#openSoon();
  }

  attributeChangedCallback(_name: string, old: string | null, value: string | null): void {
    if (this.isConnected && old !== value) this.#openSoon();
  }

  disconnectedCallback(): void {
    if (this.#session) this.#session.closed = true;
  }

  /** A framework sets attributes and properties one by one, so this waits until it is done. */
  #openSoon(): void {
    if (this.#isOpening) return;
    this.#isOpening = true;
    setTimeout(() => {
      this.#isOpening = false;
      if (this.isConnected) this.#open();
    });
  }

  #open(): void {
    const endpoint = this.getAttribute('endpoint') ?? new URL('.', import.meta.url).href;
    const client = new Client(endpoint, () =>
      typeof this.headers === 'function' ? this.headers() : (this.headers ?? {}),
    );
    const session = new Session(client, endpoint, this.getAttribute('importer') ?? '', {
      changed: () => this.#drawSoon(),
      emit: (name, detail) => this.dispatchEvent(new CustomEvent(name, { detail, bubbles: true, composed: true })),
    });
    this.disconnectedCallback();
    this.#session = session;
    this.#screen = undefined;
    const language = this.closest('[lang]')?.getAttribute('lang') || navigator.language;
    session.attempt(() => open(session, language, this.messages ?? {}), false);
  }

  #drawSoon(): void {
    if (this.#isDrawing) return;
    this.#isDrawing = true;
    queueMicrotask(() => {
      this.#isDrawing = false;
      if (this.#session) this.#draw(this.#session);
    });
  }

  #draw(session: Session): void {
    const { step, run, importer } = session.state;
    const screen = importer && `${step} ${run?.status}`;
    const hadFocus = this.#root.activeElement !== null;
    render(
      this.#root,
      pageView(session, () => this.#open()),
    );
    const isNew = this.#screen !== undefined && screen !== this.#screen;
    // A new step is announced by its heading. Focus is never taken from elsewhere in the host's page.
    const moves = hadFocus ? isNew || this.#root.activeElement === null : false;
    if (moves) this.#root.querySelector<HTMLElement>('h2')?.focus({ preventScroll: true });
    if (isNew && hadFocus && this.getBoundingClientRect().top < 0) this.scrollIntoView();
    this.#screen = screen;
  }
}

if (!customElements.get('rowpipe-import')) customElements.define('rowpipe-import', RowpipeImport);
