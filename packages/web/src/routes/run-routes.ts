import { setTimeout as sleep } from 'node:timers/promises';
import { is, RowpipeError } from '@rowpipe/core';
import { retryIn } from '@rowpipe/runner/retry';
import type { RunView } from '../api/views.ts';
import { allowedCalls, type Call, definitionOf, numberParameter, type Visit } from '../handler/call.ts';
import type { Action } from '../handler/handler-options.ts';
import { polled, waitOf } from '../handler/polled.ts';
import type { Route } from '../handler/route.ts';
import { forbidden, notFound, Refusal } from '../http/refusal.ts';
import { jsonBody } from '../http/request-body.ts';
import { json, respond, streamOf } from '../http/responses.ts';
import { messagesFor } from '../messages/languages.ts';
import { Translator } from '../messages/translator.ts';
import { projectFor } from '../runs/project-for.ts';
import { causesOf, rejectsProducer } from '../runs/run-rejects.ts';
import { listRuns, runView, storedRun } from '../runs/run-view.ts';
import { startImport, startRun } from '../runs/start-run.ts';
import { download, FORMAT_PARAMETER, formatOf } from './download.ts';

const RUN = '/importers/{name}/runs/{id}';
const EVENT_EVERY_MS = 250;
const LIMIT_PARAMETER = { limit: '20 by default, and at most 200' };

export const WAIT_PARAMETER = { wait: 'How many seconds to wait for the end, up to 60; none by default' };

const isRunning = ({ status }: RunView): boolean => status === 'running';

function awaitedRun(call: Call, id: number, waitMs: number): Promise<RunView> {
  return polled(call, waitMs, async () => runView(call, await storedRun(call, id)), isRunning);
}

export async function runResponse(call: Call, id: number, waitMs: number): Promise<Response> {
  const view = await awaitedRun(call, id, waitMs);
  return json(view, isRunning(view) ? 202 : 200);
}

async function runsResponse(visit: Visit, calls: readonly Call[]): Promise<Response> {
  if (calls.length === 0) throw forbidden();
  return json({ runs: await listRuns(calls, numberParameter(visit, 'limit', 20, 200)) });
}

/** The command line can run several importers as one. To act on that, a caller must be allowed each. */
async function wholeRun(call: Call, action: Action): Promise<number> {
  const { id, name, parts } = await storedRun(call);
  const names = [...(name === call.name ? [] : name.split(', ')), ...parts.map((part) => part.name)];
  const others = new Set(names.filter((other) => other !== call.name));
  const allowed = (await allowedCalls(call, action, others)).filter(({ scopeKey }) => scopeKey === call.scopeKey);
  if (allowed.length < others.size) throw forbidden();
  return id;
}

async function events(call: Call): Promise<Response> {
  const { id } = await storedRun(call);
  const release = call.service.transfers.take(call.scopeKey);
  call.request.signal.addEventListener('abort', release);
  async function* watch(): AsyncGenerator<Uint8Array> {
    try {
      for (; ; await sleep(EVENT_EVERY_MS)) {
        const view = await awaitedRun(call, id, 0);
        yield Buffer.from(`event: ${isRunning(view) ? 'progress' : 'end'}\ndata: ${JSON.stringify(view)}\n\n`);
        if (!isRunning(view)) return;
      }
    } finally {
      release();
    }
  }
  return respond(streamOf(watch(), release), { 'content-type': 'text/event-stream', 'x-accel-buffering': 'no' });
}

async function retry(call: Call): Promise<Response> {
  const [id, waitMs] = [await wholeRun(call, 'retry'), waitOf(call)];
  const started = await startRun(call, async ({ history, signal, onProgress, began }) =>
    retryIn(history, await projectFor(call, 'run'), id, { signal, onProgress }, began),
  ).catch((error) => {
    if (!(error instanceof RowpipeError && error.code === 'UNSAFE_OPERATION')) throw error;
    throw new Refusal('NOT_RETRYABLE', call.service.errorView(error).message ?? 'the run cannot be retried');
  });
  if (started === undefined) throw new Refusal('NOT_RETRYABLE', 'the run has no rejects left');
  return runResponse(call, started, waitMs);
}

const STARTS = { query: WAIT_PARAMETER, gives: 'Run', statuses: [200, 202] } as const;

export const RUN_ROUTES: readonly Route[] = [
  {
    method: 'GET',
    path: '/runs',
    operationId: 'listAllRuns',
    summary: "The scope's newest imports, retries and exports",
    query: LIMIT_PARAMETER,
    gives: 'Runs',
    access: 'list',
    async answer(visit) {
      const { importers, exporters } = visit.service.project;
      const names = new Set([...importers.keys(), ...exporters.keys()]);
      return runsResponse(visit, await allowedCalls(visit, 'history', names));
    },
  },
  {
    method: 'GET',
    path: '/importers/{name}/runs',
    operationId: 'listRuns',
    summary: "The scope's newest runs of an importer",
    query: LIMIT_PARAMETER,
    gives: 'Runs',
    access: 'history',
    answer: async (call) => definitionOf(call) && runsResponse(call, [call]),
  },
  {
    method: 'POST',
    path: '/importers/{name}/runs',
    operationId: 'triggerImport',
    summary: "Imports the importer's own source",
    body: 'TriggerOptions',
    ...STARTS,
    access: 'trigger',
    async answer(call) {
      const waitMs = waitOf(call);
      if (definitionOf(call).source === undefined) throw notFound('source');
      const { skipBadRows = false } = await jsonBody<{ skipBadRows?: boolean }>(call.request, {
        skipBadRows: is.boolean,
      });
      return runResponse(call, await startImport(call, { options: {}, skipBadRows }), waitMs);
    },
  },
  {
    method: 'GET',
    path: RUN,
    operationId: 'getRun',
    summary: "A run's status and counts",
    query: WAIT_PARAMETER,
    gives: 'Run',
    access: 'history',
    answer: async (call) => json(await awaitedRun(call, Number(call.id), waitOf(call))),
  },
  {
    method: 'GET',
    path: `${RUN}/events`,
    operationId: 'watchRun',
    summary: 'Server-sent events with the run as their data: `progress` four times a second, and then `end`',
    gives: 'text/event-stream',
    access: 'history',
    answer: events,
  },
  {
    method: 'GET',
    path: `${RUN}/errors`,
    operationId: 'listCauses',
    summary: "A run's problems by cause",
    gives: 'Causes',
    access: 'history',
    answer: async (call) => json({ causes: await causesOf(call, await storedRun(call)) }),
  },
  {
    method: 'GET',
    path: `${RUN}/rejects`,
    operationId: 'getRejects',
    summary: "A run's rejected rows, with `_line` and `_error`",
    query: { ...FORMAT_PARAMETER, lang: 'The language of `_error`' },
    gives: 'application/octet-stream',
    access: 'history',
    async answer(call) {
      const [run, format] = [await storedRun(call), formatOf(call)];
      const { language, messages } = messagesFor(call.query.get('lang'), call.service.settings.messages);
      const produce = rejectsProducer(call, run, format, new Translator(language, messages));
      return download(call, `${call.name}-rejects-${run.id}`, format, produce);
    },
  },
  {
    method: 'POST',
    path: `${RUN}/cancel`,
    operationId: 'cancelRun',
    summary: 'Stops a run, in whichever process it is',
    ...STARTS,
    access: 'cancel',
    async answer(call) {
      const [id, waitMs] = [await wholeRun(call, 'cancel'), waitOf(call)];
      const own = call.service.runs.get(id);
      if (own) own.stop.abort();
      else if ((await storedRun(call)).status === 'running') await (await call.service.history()).askToCancel(id);
      return runResponse(call, id, waitMs);
    },
  },
  {
    method: 'POST',
    path: `${RUN}/retry`,
    operationId: 'retryRun',
    summary: "Imports only a run's rejects again, as a new run",
    ...STARTS,
    access: 'retry',
    answer: retry,
  },
];
