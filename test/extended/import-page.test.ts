// The page in Chromium. With ROWPIPE_SCREENSHOTS set to a folder, each step is saved there: light, dark and narrow.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { serveUi } from '@rowpipe/web';
import axe from 'axe-core';
import { type Browser, chromium, type Page } from 'playwright-core';
import { toNodeHandler } from 'rowpipe/web';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { workbook } from '../readers/xlsx/workbooks.ts';
import { LOOPBACK, listen } from '../support/loopback.ts';
import { CONTACTS, crm, gated } from '../web/crm.ts';

const SCREENSHOTS = process.env.ROWPIPE_SCREENSHOTS;
const WIDE = { width: 1120, height: 760 };
const POLICY =
  "default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'self'; require-trusted-types-for 'script'";
const HOST_STYLE = `:root { color-scheme: light dark; background: light-dark(#f1f2f6, #0e0f13) } body { margin: 2vw }
  h1 { position: absolute; clip-path: inset(50%) }`;
const MARKUP = '<img src=x onerror="document.title=1">';
const ONE_TEST = { timeout: 120_000 };

const MESSY = {
  sheets: [
    {
      name: 'Übersicht',
      rows: [
        ['Region', 'Anzahl'],
        ['Nord', 5],
        ['Süd', 4],
      ],
    },
    {
      name: 'Kontakte',
      rows: [
        ['Kundenliste 2026'],
        [],
        ['Ansprechpartner', 'E-Mail-Adresse', 'Firma', 'Kunde seit', 'Gebühr', 'Schlagworte', 'Notiz'],
        ['Ada Lovelace', 'ada@example.com', 'Contoso', '04/05/2021', 13, 'partner', 'Rückruf'],
        ['Alan Turing', 'alan@example.com', 'Contoso', null, 5, null, '<c t="e"><v>#N/A</v></c>'],
        ['Grace Hopper', 'grace@example.com', 'Northwnd', '01/02/2022', 20, 'partner|navy', null],
        ['Edsger Dijkstra', 'edsger.example.com', 'Fabrikam', '03/03/2020', 8.5, null, 'Messe'],
        ['Barbara Liskov', 'barbara@example.com', 'Northwnd', '11/12/2023', 12, 'press', null],
        ['Donald Knuth', 'don@example.com', 'Northwind', '10/01/2019', 2.56, null, null],
        ['Augusta Ada King, Countess of Lovelace, née Byron', 'king@example.com', 'Contoso', null, 9, null, null],
        ['Margaret Hamilton', 'margaret@example.com', 'Fabrikam', '07/08/2024', 30, 'partner', null],
        ['Test', 'test@example.com', null, null, null, null, null],
      ],
    },
  ],
};

let browser: Browser;
beforeAll(async () => {
  const executablePath =
    process.env.ROWPIPE_TEST_CHROMIUM ?? execFileSync('sh', ['-c', 'command -v chromium']).toString().trim();
  const args = ['gpu', 'quic', 'background-networking', 'component-update', 'sync'].map((name) => `--disable-${name}`);
  browser = await chromium.launch({ executablePath, args });
});
afterAll(() => browser?.close());

/** A tab that fails its test if it logs an error, breaks the policy or asks another server. */
async function newTab(origin: string, tenant?: number) {
  const context = await browser.newContext({ viewport: WIDE, reducedMotion: 'reduce' });
  if (tenant) await context.addCookies([{ name: 'tenant', value: String(tenant), url: origin }]);
  const page = await context.newPage();
  const faults: string[] = [];
  page.setDefaultTimeout(20_000);
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (message) => /Content Security|Trusted/.test(message.text()) && faults.push(message.text()));
  page.on('request', (request) => request.url().includes(origin) || faults.push(request.url()));
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  return page;
}

/** An application with the element on a page of its own, under a strict policy. */
async function application(options = {}, language = 'en') {
  const app = await crm({
    settings: { contacts: { label: 'contacts', fields: { Fee: { aliases: ['Gebühr'] } } } },
    ...options,
  });
  const html = `<!doctype html><html lang="${language}"><title>CRM</title><meta name="viewport" content="width=device-width">
    <link rel="stylesheet" href="/app.css"><script type="module" src="/imports/element.js"></script>
    <main><h1>CRM</h1><rowpipe-import endpoint="/imports" importer="contacts"></rowpipe-import></main>`;
  const imports = toNodeHandler(app.handler);
  const server = createServer((request, response) => {
    if (request.url.startsWith('/imports/')) return imports(request, response);
    const [type, body] = request.url === '/app.css' ? ['text/css', HOST_STYLE] : ['text/html', html];
    response.writeHead(200, { 'content-type': `${type}; charset=utf-8`, 'content-security-policy': POLICY }).end(body);
  });
  const origin = `http://${LOOPBACK}:${(await listen(server)).port}`;
  const open = async (tenant: number) => {
    const page = await newTab(origin, tenant);
    await page.goto(origin);
    return page;
  };
  return { ...app, open };
}

/** Holds a step to axe-core in both themes, and to a phone's width. */
async function inspect(page: Page, name: string) {
  const save = (variant: string) =>
    SCREENSHOTS && page.screenshot({ path: join(SCREENSHOTS, `${name}-${variant}.png`), fullPage: true });
  if (!(await page.evaluate('"axe" in window'))) await page.evaluate(axe.source);
  for (const colorScheme of ['dark', 'light'] as const) {
    await page.emulateMedia({ colorScheme });
    await save(colorScheme);
    const only = colorScheme === 'dark' ? { runOnly: ['color-contrast'] } : {};
    const { violations } = await page.evaluate(
      (options) => window.axe.run({ preload: false, resultTypes: ['violations'], ...options }),
      only,
    );
    const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
    expect.soft(serious.map(({ id, nodes }) => `${name}, ${colorScheme}: ${id} ${nodes[0].html}`)).toEqual([]);
  }
  await page.setViewportSize({ width: 375, height: 700 });
  await save('narrow');
  expect.soft(await page.evaluate('document.documentElement.scrollWidth'), name).toBeLessThanOrEqual(375);
  await page.setViewportSize(WIDE);
}

const button = (page: Page, name: string | RegExp) => page.getByRole('button', { name, exact: true });
const heading = (page: Page, name: string) => page.getByRole('heading', { name }).waitFor();

async function paste(page: Page, text: string, [pasteCells, next]: string[]) {
  await button(page, pasteCells).click();
  await page.getByRole('textbox').fill(text);
  await button(page, next).click();
}

test(
  'a messy workbook goes into related tables through the page, out of reach of another tenant',
  ONE_TEST,
  async () => {
    const { open, db, names, errors } = await application({ engine: 'postgres' });
    const page = await open(1);
    await heading(page, 'Import contacts');
    await inspect(page, '1-upload');
    await page
      .getByLabel('Choose a file')
      .setInputFiles({ name: 'Kunden 2026.xlsx', mimeType: 'application/zip', buffer: await workbook(MESSY) });
    await page.getByLabel('Sheet').selectOption('Kontakte');
    await page.getByLabel('Import Ansprechpartner as').selectOption('Name');
    await page.getByLabel('Import Schlagworte as').selectOption('Tags');
    expect(await page.getByLabel('Headings are in').inputValue()).toBe('3');
    const chosen = await page.locator('.matches select').evaluateAll((all) => all.map(({ value }) => value));
    expect(chosen).toEqual(['Name', 'Email', 'Company', 'Joined', 'Fee', 'Tags', '']);
    await inspect(page, '2-match');
    await button(page, 'Continue').click();

    await page.getByText('April 5, 2021').waitFor();
    await page.getByLabel('May 4, 2021').check();
    await inspect(page, '3-questions');
    await button(page, 'Continue').click();
    await page.getByText('At most 40 characters').first().waitFor();
    await button(page, 'Use Northwind').waitFor();
    await button(page, /^All rows/).click();
    await page.locator('del', { hasText: 'Ada Byron' }).waitFor();
    await inspect(page, '4-review');
    expect(await page.locator('.card').innerText()).not.toMatch(/varying|companies|tenant/);

    await button(page, 'Use Northwind').click();
    await button(page, /^New\s*5/).waitFor();
    await page.getByLabel('Import row 12').uncheck();
    await button(page, /^Left out\s*1/).waitFor();
    await page.getByRole('button', { name: 'Ada Lovelace' }).focus();
    for (const key of ['ArrowDown', 'ArrowDown', 'ArrowDown', 'ArrowRight', 'Enter']) await page.keyboard.press(key);
    await page.getByLabel('Email, row 7').fill('edsger@example.com');
    await page.keyboard.press('Enter');
    await button(page, /^Problems\s*1/).waitFor();
    expect(await page.locator('.cell:focus').innerText()).toBe('edsger@example.com');
    await inspect(page, '5-fixed');

    const [key, id] = await page.evaluate(() => Object.entries(sessionStorage)[0]);
    const other = await open(2);
    await other.evaluate(([name, value]) => sessionStorage.setItem(name, value), [key, id]);
    await other.reload();
    await heading(other, 'Import contacts');

    await page.reload();
    await heading(page, 'Review your data');
    expect(await names()).toEqual(['Ada Byron', 'Alan Turing']);
    await button(page, 'Continue').click();
    await page.getByText('5 rows will be added').waitFor();
    await inspect(page, '6-confirm');
    await button(page, 'Start import').click();
    await heading(page, 'Import complete');
    await inspect(page, '8-done');
    const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'CSV').click()]);
    expect(readFileSync(await download.path(), 'utf8')).toMatch(/née Byron.*,10,Name: At most 40 characters/);

    const stored = await db.query(`select p.name, c.name as company, joined, cents,
      (select string_agg(t.name, '|' order by t.name) from contact_tags join tags t on t.id = tag_id where contact_id = p.id) as tags
    from contacts p join companies c on c.id = company_id order by p.tenant_id, p.name`);
    expect(stored.map(Object.values)).toEqual([
      ['Ada Lovelace', 'Contoso', '2021-05-04', 1300, 'partner'],
      ['Alan Turing', 'Contoso', null, 500, null],
      ['Barbara Liskov', 'Northwind', '2023-12-11', 1200, 'press'],
      ['Donald Knuth', 'Northwind', '2019-01-10', 256, null],
      ['Edsger Dijkstra', 'Fabrikam', '2020-03-03', 850, null],
      ['Grace Hopper', 'Northwind', '2022-02-01', 2000, 'navy|partner'],
      ['Margaret Hamilton', 'Fabrikam', '2024-08-07', 3000, 'partner'],
      ['Ada of Globex', 'Globex', null, 1, null],
    ]);
    const paths = [`uploads/${id}`, `uploads/${id}/rows`, 'runs/1', 'runs/1/errors', 'runs/1/rejects', 'runs/1/events'];
    const statuses = (all) =>
      Promise.all(all.map(async (path) => (await fetch(`/imports/importers/contacts/${path}`)).status));
    expect(await other.evaluate(statuses, paths)).toEqual(paths.map(() => 404));
    expect(await page.evaluate(statuses, paths.slice(2))).toEqual([200, 200, 200, 200]);
    expect(errors).toEqual([]);
  },
);

test(
  'pasted markup stays text, and a running import survives a reload and is cancelled, in German',
  ONE_TEST,
  async () => {
    const gate = gated();
    const slow = CONTACTS.afterRow(() => gate.closed);
    const { open, names } = await application({ engine: 'postgres', importers: { contacts: slow } }, 'de');
    const page = await open(1);
    await paste(page, `Name\tEmail\t${MARKUP}\n${MARKUP}\tgrace@example.com\t${MARKUP}\n`, [
      'Zellen einfügen',
      'Weiter',
    ]);
    await page.getByRole('rowheader', { name: MARKUP }).waitFor();
    await button(page, 'Weiter').click();
    await button(page, MARKUP).waitFor();
    expect([await page.locator('img').count(), await page.title()]).toEqual([0, 'CRM']);
    await button(page, 'Weiter').click();
    await button(page, 'Import starten').click();
    await heading(page, 'Import läuft');
    await page.reload();
    await heading(page, 'Import läuft');
    await inspect(page, '7-running');
    await Promise.all([page.waitForRequest(/cancel/), button(page, 'Import abbrechen').click()]);
    await page.getByText('Es wurde nichts gespeichert.').waitFor();
    gate.open();
    expect(await names()).toHaveLength(2);
    await button(page, 'Zurück zur Prüfung').click();
    await heading(page, 'Prüfen Sie Ihre Daten');
  },
);

test('rowpipe ui imports, exports and shows the history', ONE_TEST, async () => {
  const { project, folder } = await crm();
  const { url, close } = await serveUi(project, { port: 0, folder, scope: { tenant_id: 1 }, onError: () => {} });
  onTestFinished(close);
  const page = await newTab(new URL(url).origin);
  await page.goto(url);
  await heading(page, 'Import contacts');
  await inspect(page, '9-ui');
  const dataTransfer = await page.evaluateHandle((text) => {
    const dragged = new DataTransfer();
    dragged.items.add(new File([text], 'people.csv'));
    return dragged;
  }, 'Name,Email\nGrace,grace@example.com\nBad,bad\n');
  await page.locator('.drop').dispatchEvent('drop', { dataTransfer });
  for (const title of ['Match your columns', 'Review your data']) {
    await heading(page, title);
    await button(page, 'Continue').click();
  }
  await button(page, 'Start import').click();
  await heading(page, 'Import complete');
  await button(page, 'Exports').click();
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('link', { name: 'CSV' }).click(),
  ]);
  expect(readFileSync(await download.path(), 'utf8')).toContain('grace@example.com');
  await button(page, 'History').click();
  await button(page, 'Details').click();
  await page.getByText('Must be an email address').waitFor();
  await inspect(page, '10-history');
  expect(page.url()).not.toContain('token');
});
