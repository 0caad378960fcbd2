/** The types of record that matter here, under their names in MS-XLS. */
export const RECORD = {
  Formula: 0x06,
  EOF: 0x0a,
  Date1904: 0x22,
  FilePass: 0x2f,
  Continue: 0x3c,
  CodePage: 0x42,
  BoundSheet: 0x85,
  MulRk: 0xbd,
  RString: 0xd6,
  XF: 0xe0,
  SST: 0xfc,
  LabelSst: 0xfd,
  Number: 0x203,
  Label: 0x204,
  BoolErr: 0x205,
  String: 0x207,
  RK: 0x27e,
  Format: 0x41e,
  BOF: 0x809,
} as const;

export interface BiffRecord {
  readonly type: number;
  readonly data: Buffer;
  /** The data of the Continue records after it. A record holds about 8 KB. */
  readonly continued: readonly Buffer[];
}

/** The records of the workbook's header or of one sheet, without those of the charts in it. */
export function* biffRecords(stream: Buffer, start: number): Generator<BiffRecord> {
  let at = start;
  const take = (): Buffer => {
    const end = at + 4 + stream.readUInt16LE(at + 2);
    if (end > stream.length) throw new RangeError('it ends early');
    const data = stream.subarray(at + 4, end);
    at = end;
    return data;
  };
  if (stream.readUInt16LE(at) !== RECORD.BOF) throw new RangeError('a sheet is not where it should be');
  let depth = 0;
  do {
    const type = stream.readUInt16LE(at);
    const data = take();
    const continued: Buffer[] = [];
    while (at + 4 <= stream.length && stream.readUInt16LE(at) === RECORD.Continue) continued.push(take());
    if (type === RECORD.BOF) depth++;
    if (depth === 1) yield { type, data, continued };
    if (type === RECORD.EOF) depth--;
  } while (depth > 0);
}

/** Turns the bytes of Excel 5 and 95, which are in a code page, into text. Later workbooks have none. */
export type DecodeBytes = ((bytes: Buffer) => string) | undefined;

/** Reads strings from a record, across the Continue records after it. */
export class StringCursor {
  readonly #record: BiffRecord;
  readonly #decode: DecodeBytes;
  #part: Buffer;
  #nextPart = 0;
  #at: number;

  constructor(record: BiffRecord, at: number, decode: DecodeBytes) {
    this.#record = record;
    this.#decode = decode;
    this.#part = record.data;
    this.#at = at;
  }

  get ended(): boolean {
    return this.#at >= this.#part.length && this.#nextPart === this.#record.continued.length;
  }

  /** Moves on to the next part if this one is used up, and tells whether it did. */
  #turn(): boolean {
    if (this.#at < this.#part.length) return false;
    if (this.ended) throw new RangeError('a text is longer than its record');
    this.#part = this.#record.continued[this.#nextPart++];
    this.#at = 0;
    return true;
  }

  #bytes(count: number): Buffer {
    const parts: Buffer[] = [];
    for (let left = count; left > 0; ) {
      this.#turn();
      const part = this.#part.subarray(this.#at, this.#at + left);
      parts.push(part);
      this.#at += part.length;
      left -= part.length;
    }
    return parts.length === 1 ? parts[0] : Buffer.concat(parts);
  }

  #number(size: number): number {
    return this.#bytes(size).readUIntLE(0, size);
  }

  /** The next string, whose length takes `lengthSize` bytes. */
  read(lengthSize: 1 | 2): string {
    const length = this.#number(lengthSize);
    if (this.#decode) return this.#decode(this.#bytes(length));
    if (length === 0 && this.ended) return '';
    const flags = this.#number(1);
    const fontRuns = flags & 8 ? this.#number(2) * 4 : 0;
    const phonetics = flags & 4 ? this.#number(4) : 0;
    let width = (flags & 1) + 1;
    let text = '';
    while (text.length < length) {
      // Each part says anew whether its characters take one byte or two.
      if (this.#turn()) width = (this.#number(1) & 1) + 1;
      const end = Math.min(this.#part.length, this.#at + (length - text.length) * width);
      text += this.#part.toString(width === 2 ? 'utf16le' : 'latin1', this.#at, end);
      this.#at = end;
    }
    this.#bytes(fontRuns + phonetics);
    return text;
  }
}
