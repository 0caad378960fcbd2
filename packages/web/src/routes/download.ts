import type { Writable } from 'node:stream';
import type { Saver } from '@rowpipe/core';
import { type Call, choiceParameter } from '../handler/call.ts';
import { attachment } from '../http/responses.ts';
import { spooledDownload } from '../http/spooled-download.ts';

export type Producer = (target: Writable, signal: AbortSignal) => Promise<unknown>;

export const FORMAT_PARAMETER = { format: '`csv` (the default), `xlsx`, `json`, `ndjson` or `xml`' };

export const formatOf = (call: Call): string =>
  choiceParameter(call, 'format', ['csv', 'xlsx', 'json', 'ndjson', 'xml']);

/** Without a byte-order mark, Excel reads CSV in a legacy encoding. */
export async function saverOf({ service }: Call, target: Writable, format: string): Promise<Saver> {
  return service.project.formats.named(format, 'saver').saver(target, format === 'csv' ? { bom: true } : {});
}

export async function download(
  { service, scopeKey }: Call,
  name: string,
  format: string,
  produce: Producer,
): Promise<Response> {
  const release = service.transfers.take(scopeKey);
  let answered = false;
  // Once the answer has begun, a failure no longer reaches the handler.
  const reporting: Producer = (target, signal) =>
    produce(target, signal).catch((error) => {
      if (answered) service.report(error);
      throw error;
    });
  try {
    const body = await spooledDownload(reporting, release);
    answered = true;
    return attachment(body, name, format);
  } catch (error) {
    release();
    throw error;
  }
}
