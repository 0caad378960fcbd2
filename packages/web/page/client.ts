import type { ErrorView, UploadView } from '../src/api/views.ts';

export type RequestHeaders = Readonly<Record<string, string>>;

export class ApiError extends Error {
  readonly view: ErrorView;

  constructor(view: ErrorView) {
    super(view.message ?? view.code);
    this.view = view;
  }
}

/** A proxy in front of the handler answers in its own way, or not at all. */
function errorOf(status: number, text: string): ApiError {
  const codes: Record<number, string> = {
    0: 'NETWORK',
    401: 'FORBIDDEN',
    403: 'FORBIDDEN',
    413: 'UNPACKED_TOO_LARGE',
    429: 'BUSY',
  };
  const usual = { code: codes[status] ?? 'OTHER' };
  try {
    const { error } = JSON.parse(text);
    return new ApiError(typeof error.code === 'string' ? error : usual);
  } catch {
    return new ApiError(usual);
  }
}

/** Talks to the handler. */
export class Client {
  readonly #endpoint: string;
  readonly #headers: () => RequestHeaders | Promise<RequestHeaders>;

  constructor(endpoint: string, headers: () => RequestHeaders | Promise<RequestHeaders>) {
    this.#endpoint = endpoint.replace(/\/$/, '');
    this.#headers = headers;
  }

  async #send(method: string, path: string, body?: object): Promise<Response> {
    const headers = { ...(await this.#headers()), ...(body && { 'content-type': 'application/json' }) };
    const init = { method, headers, body: body && JSON.stringify(body), credentials: 'include' as const };
    const response = await fetch(this.#endpoint + path, init).catch(() => undefined);
    if (!response?.ok) throw errorOf(response?.status ?? 0, (await response?.text()) ?? '');
    return response;
  }

  async json<T>(method: string, path: string, body?: object): Promise<T> {
    const response = await this.#send(method, path, body);
    return response.status === 204 ? (undefined as T) : response.json();
  }

  /** Only XMLHttpRequest tells an upload's progress in every browser. */
  async upload(
    path: string,
    file: Blob,
    onProgress: (fraction: number) => void,
    signal: AbortSignal,
  ): Promise<UploadView> {
    const request = new XMLHttpRequest();
    request.open('POST', this.#endpoint + path);
    request.withCredentials = true;
    // With the file's own type, a server's JSON parser might take the body.
    const headers = { ...(await this.#headers()), 'content-type': 'application/octet-stream' };
    for (const [name, value] of Object.entries(headers)) request.setRequestHeader(name, value);
    request.upload.onprogress = ({ loaded, total }) => onProgress(loaded / total);
    signal.addEventListener('abort', () => request.abort());
    await new Promise((done) => {
      request.onloadend = done;
      request.send(file);
    });
    signal.throwIfAborted();
    if (request.status !== 201) throw errorOf(request.status, request.responseText);
    return JSON.parse(request.responseText);
  }

  /** A link cannot carry headers, so the file is fetched and then saved. */
  async download(path: string): Promise<void> {
    const response = await this.#send('GET', path);
    const name = /filename\*=UTF-8''(.*)$/.exec(response.headers.get('content-disposition') ?? '')?.[1] ?? '';
    const href = URL.createObjectURL(await response.blob());
    Object.assign(document.createElement('a'), { href, download: decodeURIComponent(name) }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
}

const [ATTEMPTS, PAUSE_MS] = [15, 2000];

export const pause = (ms: number): Promise<void> => new Promise((done) => setTimeout(done, ms));

/** Repeats a request that is safe to repeat, while the server is busy or out of reach. */
export async function patiently<T>(request: () => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await request();
    } catch (error) {
      const mayPass = error instanceof ApiError && ['BUSY', 'NETWORK'].includes(error.view.code);
      if (!mayPass || attempt === ATTEMPTS) throw error;
      await pause(PAUSE_MS);
    }
  }
}
