import type { Writable } from 'node:stream';
import { type Call, choiceParameter } from '../handler/call.ts';
import { attachment } from '../http/responses.ts';
import { spooledDownload } from '../http/spooled-download.ts';

export type Producer = (target: Writable, signal: AbortSignal) => Promise<unknown>;

export const FORMAT_PARAMETER = { format: '`csv` (the default), `xlsx`, `json`, `ndjson` or `xml`' };

export const formatOf = (call: Call): string =>
  choiceParameter(call, 'format', ['csv', 'xlsx', 'json', 'ndjson', 'xml']);

export async function download(
  { service, scopeKey }: Call,
  name: string,
  format: string,
  produce: Producer,
): Promise<Response> {
  const release = service.transfers.take(scopeKey);
  try {
    return attachment(await spooledDownload(produce, release), name, format);
  } catch (error) {
    release();
    throw error;
  }
}
