import { from, type Reader } from '@rowpipe/core';
import { record } from '@rowpipe/runner/history';
import { runExport } from '@rowpipe/runner/run';
import { deletes } from '@rowpipe/savers/table';
import type { ImporterView } from '../api/views.ts';
import { choicesOf, rankChoices } from '../fields/choices-of.ts';
import { fieldView } from '../fields/field.ts';
import { importerFields, importerSettings } from '../fields/importer-fields.ts';
import { allowedCalls, type Call, choiceParameter, definitionOf } from '../handler/call.ts';
import type { Route } from '../handler/route.ts';
import { forbidden, notFound } from '../http/refusal.ts';
import { json } from '../http/responses.ts';
import { projectFor } from '../runs/project-for.ts';
import { startRun } from '../runs/start-run.ts';
import { download, FORMAT_PARAMETER, formatOf, saverOf } from './download.ts';

const CHOICES_SHOWN = 100;
const NUMBERED_IN_TEMPLATE = [1, 2, 3];

function importerView(call: Call): ImporterView {
  const { source, save } = definitionOf(call);
  const { label = call.name } = importerSettings(call);
  return { name: call.name, label, hasSource: source !== undefined, deletes: deletes(save.mode) };
}

async function template(call: Call): Promise<Response> {
  const format = choiceParameter(call, 'format', ['csv', 'xlsx']);
  const headings = (await importerFields(call)).flatMap(({ label, multiple }) =>
    multiple ? NUMBERED_IN_TEMPLATE.map((number) => `${label}${number}`) : label,
  );
  const reader: Reader = {
    async *read(context) {
      context.describe({ columns: headings.map((name) => ({ name })) });
      yield { rows: [] };
    },
  };

  return download(call, `${call.name}-template`, format, async (target, signal) =>
    from(reader).to(await saverOf(call, target, format), { signal }),
  );
}

function exportFile(call: Call): Promise<Response> {
  const { name, scope, service } = call;
  const format = formatOf(call);
  if (!service.project.exporters.has(name) && !service.project.importers.has(name)) throw notFound('export');
  return download(call, name, format, (target, gone) =>
    startRun(call, async ({ history, signal }) => {
      const options = { target, format, backup: false, signal: AbortSignal.any([signal, gone]) };
      const project = await projectFor(call, 'run');
      await record(history, { kind: 'export', name, scope, dryRun: false }, ({ extension }) =>
        runExport(project, [name], options, [extension]),
      );
    }),
  );
}

export const IMPORTER_ROUTES: readonly Route[] = [
  {
    method: 'GET',
    path: '/importers',
    operationId: 'listImporters',
    summary: 'The importers and exports that the caller may use',
    gives: 'Listing',
    access: 'list',
    async answer(visit) {
      const { importers, exporters } = visit.service.project;
      const described = await allowedCalls(visit, 'describe', importers.keys());
      const exported = await allowedCalls(visit, 'export', new Set([...exporters.keys(), ...importers.keys()]));
      if (described.length + exported.length === 0) throw forbidden();
      return json({ importers: described.map(importerView), exports: exported.map(({ name }) => name) });
    },
  },
  {
    method: 'GET',
    path: '/importers/{name}',
    operationId: 'getImporter',
    summary: 'An importer with its fields',
    gives: 'ImporterDetails',
    access: 'describe',
    async answer(call) {
      const fields = (await importerFields(call)).map(fieldView);
      return json({ ...importerView(call), fields, maxUploadSize: call.service.settings.maxUploadSize });
    },
  },
  {
    method: 'GET',
    path: '/importers/{name}/template',
    operationId: 'getTemplate',
    summary: "An empty file with the importer's headings",
    query: { format: '`csv` (the default) or `xlsx`' },
    gives: 'application/octet-stream',
    access: 'describe',
    answer: template,
  },
  {
    method: 'GET',
    path: '/importers/{name}/choices',
    operationId: 'listChoices',
    summary: 'Up to 100 of the values that a field takes',
    query: { field: 'Its name', search: 'Text that they must contain', near: 'A bad value, whose nearest comes first' },
    gives: 'Choices',
    access: 'choices',
    async answer(call) {
      const { query } = call;
      const field = (await importerFields(call)).find(({ name }) => name === query.get('field'));
      if (!field) throw notFound('field');
      const all = await choicesOf(call, field);
      const { choices, nearest } = rankChoices(all, query.get('search') ?? '', query.get('near') ?? '');
      return json({ choices: choices.slice(0, CHOICES_SHOWN), nearest, more: choices.length > CHOICES_SHOWN });
    },
  },
  {
    method: 'GET',
    path: '/exports/{name}',
    operationId: 'getExport',
    summary: 'The rows of an exporter, or of an importer that runs backwards',
    query: FORMAT_PARAMETER,
    gives: 'application/octet-stream',
    access: 'export',
    answer: async (call) => exportFile(call),
  },
];
