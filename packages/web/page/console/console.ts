import type { CauseView, ImporterView, RunView } from '../../src/api/views.ts';
import { Client } from '../client.ts';
import controls from '../styles/controls.css';
import theme from '../styles/theme.css';
import { button, heading, icon, note, table } from '../view/parts.ts';
import { type Child, h, render, sheetOf, type Tag } from '../view/render.ts';
import styles from './console.css';
import { historyView, runPath } from './history-view.ts';

const REFRESH_MS = 1500;
const FORMATS = { xlsx: 'Excel', csv: 'CSV', json: 'JSON' };

/** Moves the token out of the address, and so out of the browser's history. */
function takeToken(): string {
  const given = new URLSearchParams(location.hash.slice(1)).get('token');
  if (given) sessionStorage.setItem('rowpipe:token', given);
  history.replaceState(null, '', '/');
  return sessionStorage.getItem('rowpipe:token') ?? '';
}

/** The page of `rowpipe ui`. It is for a project's operator, so it shows failures in full. */
class RowpipeConsole extends HTMLElement {
  readonly #root = this.attachShadow({ mode: 'open' });
  readonly #token = takeToken();
  readonly #headers = { authorization: `Bearer ${this.#token}` };
  readonly #client = new Client('', () => this.#headers);
  readonly #causes = new Map<string, readonly CauseView[]>();
  #listing: { importers: readonly ImporterView[]; exports: readonly string[] } = { importers: [], exports: [] };
  #runs: readonly RunView[] = [];
  #page = sessionStorage.getItem('rowpipe:page') ?? '';
  #error: string | undefined;

  connectedCallback(): void {
    document.adoptedStyleSheets = [sheetOf('body { margin: 0 }')];
    this.#root.adoptedStyleSheets = [theme, controls, styles].map(sheetOf);
    // The address of a restarted server differs only in its token, which loads no new page.
    addEventListener('hashchange', () => location.reload());
    setInterval(() => this.#page === 'history' && !this.#error && this.#attempt(), REFRESH_MS);
    this.#attempt(async () => {
      this.#listing = await this.#client.json('GET', '/importers');
      this.#page ||= this.#listing.importers.map(({ name }) => `import ${name}`)[0] ?? 'exports';
    });
  }

  async #attempt(action?: () => Promise<unknown>): Promise<void> {
    try {
      await action?.();
      if (this.#page === 'history')
        this.#runs = (await this.#client.json<{ runs: RunView[] }>('GET', '/runs?limit=50')).runs;
      this.#error = undefined;
    } catch (error) {
      const isShutOut = ['FORBIDDEN', 'NETWORK'].includes(Object(error).view?.code);
      this.#error = isShutOut
        ? 'Start rowpipe ui, and open the address that it prints.'
        : String(Object(error).message);
    }
    render(this.#root, this.#view());
  }

  #show(page: string, action?: () => Promise<unknown>): Promise<void> {
    this.#page = page;
    sessionStorage.setItem('rowpipe:page', page);
    return this.#attempt(action);
  }

  /** A link lets the browser stream the file to the disk. */
  readonly #link = (label: string, path: string): Tag =>
    h('a.link', { href: `${path}&token=${this.#token}`, download: '' }, icon('download'), label);

  #importerPage({ name, hasSource }: ImporterView): Child {
    const trigger = (): Promise<unknown> =>
      this.#client.json('POST', `/importers/${encodeURIComponent(name)}/runs?wait=1`, { skipBadRows: true });
    const mounted = (element: HTMLElement): unknown => Object.assign(element, { headers: this.#headers });
    const offer = [
      h('span.muted', 'This importer also has a source of its own.'),
      button('plain', 'Import that source', () => this.#show('history', trigger)),
    ];
    return [
      h('rowpipe-import', { key: name, endpoint: '/', importer: name, mounted }),
      hasSource && h('div.card.source', h('div.spread', offer)),
    ];
  }

  #exportsPage(): Tag {
    const rows = this.#listing.exports.map((name) => {
      const links = Object.entries(FORMATS).map(([format, label]) =>
        this.#link(label, `/exports/${encodeURIComponent(name)}?format=${format}`),
      );
      return h('tr', h('th', { scope: 'row' }, h('strong', name)), h('td', h('div.downloads.end', links)));
    });
    const titles = [h('th', 'Name'), h('th.figure', 'Download')];
    return h(
      'div.card',
      heading('Exports', 'The exporters, and the importers run backwards.'),
      h('div.frame', table('table', titles, rows)),
    );
  }

  #historyPage(): Tag {
    const toggle = async (path: string): Promise<unknown> =>
      this.#causes.delete(path) ||
      this.#causes.set(path, (await this.#client.json<{ causes: CauseView[] }>('GET', `${path}/errors`)).causes);
    return historyView({
      ...{ runs: this.#runs, causes: this.#causes, link: this.#link },
      post: (path) => this.#attempt(() => this.#client.json('POST', `${path}?wait=1`)),
      toggle: (run) => this.#attempt(() => toggle(runPath(run))),
    });
  }

  #view(): Tag {
    const { importers, exports } = this.#listing;
    const entry = (label: string, page: string): Tag =>
      button('entry', label, () => this.#show(page), { 'aria-current': page === this.#page });
    const importer = importers.find(({ name }) => this.#page === `import ${name}`);
    const content = importer
      ? this.#importerPage(importer)
      : this.#page === 'history'
        ? this.#historyPage()
        : this.#exportsPage();
    return h(
      'div.shell',
      h(
        'nav',
        h('h1', 'rowpipe'),
        h('h3', { role: 'presentation' }, 'Import'),
        importers.map(({ name, label }) => entry(label, `import ${name}`)),
        h('h3', { role: 'presentation' }, 'Project'),
        [entry('Exports', 'exports'), entry('History', 'history')],
      ),
      h('main', this.#error !== undefined && note('bad', this.#error), exports.length > 0 && content),
    );
  }
}

customElements.define('rowpipe-console', RowpipeConsole);
