const END_OF_CHAIN = 0xfffffffa;
const ENTRY_SIZE = 128;
const SMALL_SECTOR = 64;
const STREAM = 2;

function* numbersOf(bytes: Buffer): Generator<number> {
  for (let at = 0; at + 4 <= bytes.length; at += 4) yield bytes.readUInt32LE(at);
}

/** Joins the sectors of a chain. `table` gives each sector's successor. */
function readChain(sector: (index: number) => Buffer, table: Buffer, start: number, size?: number): Buffer {
  const parts: Buffer[] = [];
  const seen = new Set<number>();
  let length = 0;
  for (let at = start; at < END_OF_CHAIN && length !== size; at = table.readUInt32LE(at * 4)) {
    if (seen.size === seen.add(at).size) throw new RangeError('its sectors run in a circle');
    const part = sector(at).subarray(0, size === undefined ? undefined : size - length);
    parts.push(part);
    length += part.length;
  }
  if (size !== undefined && length < size) throw new RangeError('it ends early');
  return Buffer.concat(parts);
}

/**
 * The top-level streams of an OLE compound file (MS-CFB), which is a small file system inside one file, by their
 * names in lower case. Throws a `RangeError` if it is damaged.
 */
export function compoundStreams(file: Buffer): Map<string, () => Buffer> {
  const shift = file.readUInt16LE(30);
  if (shift !== 9 && shift !== 12) throw new RangeError('its header is not valid');
  const size = 2 ** shift;
  const sector = (index: number): Buffer => {
    if ((index + 1) * size >= file.length) throw new RangeError('it ends early');
    return file.subarray((index + 1) * size, (index + 2) * size);
  };

  // The header lists the first sectors of the allocation table, and a chain of its own lists the rest.
  const tableLength = file.readUInt32LE(44);
  if (tableLength * size > file.length) throw new RangeError('it ends early');
  const tableSectors = [...numbersOf(file.subarray(76, 512))];
  for (let next = file.readUInt32LE(68); tableSectors.length < tableLength; next = tableSectors.pop() as number) {
    tableSectors.push(...numbersOf(sector(next)));
  }
  const table = Buffer.concat(tableSectors.slice(0, tableLength).map(sector));
  const directory = readChain(sector, table, file.readUInt32LE(48));

  function streamOf(entry: Buffer): Buffer {
    const [start, length] = [entry.readUInt32LE(116), entry.readUInt32LE(120)];
    if (length >= file.readUInt32LE(56)) return readChain(sector, table, start, length);
    // Short streams share one stream of small sectors, which the root entry points to.
    const small = readChain(sector, table, directory.readUInt32LE(116));
    const smallSector = (index: number): Buffer => small.subarray(index * SMALL_SECTOR, (index + 1) * SMALL_SECTOR);
    return readChain(smallSector, readChain(sector, table, file.readUInt32LE(60)), start, length);
  }

  // The root's children are a tree of siblings. Going no deeper leaves out the workbooks that a document embeds.
  const streams = new Map<string, () => Buffer>();
  const siblings = new Set([directory.readUInt32LE(76)]);
  for (const index of siblings) {
    if (index >= END_OF_CHAIN) continue;
    const entry = directory.subarray(index * ENTRY_SIZE, (index + 1) * ENTRY_SIZE);
    const name = entry.toString('utf16le', 0, Math.max(0, entry.readUInt16LE(64) - 2));
    if (entry[66] === STREAM) streams.set(name.toLowerCase(), () => streamOf(entry));
    siblings.add(entry.readUInt32LE(68)).add(entry.readUInt32LE(72));
  }
  return streams;
}
