import { badRequest } from './refusal.ts';

const LONGEST_HEADERS = 16 * 1024;
const BLANK_LINE = Buffer.from('\r\n\r\n');

export interface ArrivingFile {
  readonly name: string | undefined;
  readonly chunks: AsyncIterable<Buffer>;
}

class Scanner {
  readonly #chunks: AsyncIterator<Buffer>;
  // Every delimiter starts with a line break, except the first.
  #held: Buffer = Buffer.from('\r\n');

  constructor(chunks: AsyncIterator<Buffer>) {
    this.#chunks = chunks;
  }

  /** Gives the bytes before the next `mark`, and passes over the mark. */
  async *until(mark: Buffer): AsyncGenerator<Buffer> {
    for (;;) {
      const held = this.#held;
      const found = held.indexOf(mark);
      // The last bytes may be the start of a mark.
      const end = found >= 0 ? found : Math.max(0, held.length - mark.length + 1);
      this.#held = held.subarray(found >= 0 ? end + mark.length : end);
      if (end > 0) yield held.subarray(0, end);
      if (found >= 0) return;
      const { done, value } = await this.#chunks.next();
      if (done) throw badRequest('the multipart body has no complete file');
      this.#held = Buffer.concat([this.#held, value]);
    }
  }

  async headers(): Promise<string> {
    let bytes = Buffer.alloc(0);
    for await (const chunk of this.until(BLANK_LINE)) {
      bytes = Buffer.concat([bytes, chunk]);
      if (bytes.length > LONGEST_HEADERS) throw badRequest('the headers of a part are too long');
    }
    return bytes.toString();
  }
}

function parameterOf(header: string, name: 'boundary' | 'filename'): string | undefined {
  const found = new RegExp(`;\\s*${name}=(?:"([^"\r\n]*)"|([^;\\s]+))`, 'i').exec(header);
  return found?.[1] ?? found?.[2];
}

/** The first file of a `multipart/form-data` body, as it arrives. The other parts are not used. */
export async function multipartFile(chunks: AsyncIterator<Buffer>, contentType: string): Promise<ArrivingFile> {
  const boundary = parameterOf(contentType, 'boundary');
  if (!boundary) throw badRequest('the multipart body has no boundary');
  const delimiter = Buffer.from(`\r\n--${boundary}`);
  const scanner = new Scanner(chunks);
  for (;;) {
    for await (const _unused of scanner.until(delimiter));
    const disposition = /^content-disposition:.*$/im.exec(await scanner.headers())?.[0] ?? '';
    const name = parameterOf(disposition, 'filename');
    if (name !== undefined) return { name: name.replaceAll('%22', '"'), chunks: scanner.until(delimiter) };
  }
}
