import type { CompressionCodec, Compressors } from 'hyparquet';

/**
 * Loads hyparquet's functions for single pages. Its reader of rows decodes a whole row group at once, and a group of a
 * million rows is common.
 */
export async function loadPageLibrary(): Promise<PageLibrary> {
  const [column, datapage, plain, zlib] = await Promise.all([
    import('hyparquet/src/column.js'),
    import('hyparquet/src/datapage.js'),
    import('hyparquet/src/plain.js'),
    import('node:zlib'),
  ]);
  return { ...column, ...datapage, ...plain, crc32: zlib.crc32 };
}

export type PageLibrary = typeof import('hyparquet/src/column.js') &
  typeof import('hyparquet/src/datapage.js') &
  typeof import('hyparquet/src/plain.js') &
  Pick<typeof import('node:zlib'), 'crc32'>;

/** What unpacks a codec's pages, to no more than their stated size. Snappy is built into hyparquet. */
export async function decompressorsFor(codec: CompressionCodec): Promise<Compressors> {
  if (codec === 'GZIP' || codec === 'BROTLI') {
    const { brotliDecompressSync, gunzipSync } = await import('node:zlib');
    const unpack = codec === 'GZIP' ? gunzipSync : brotliDecompressSync;
    return { [codec]: (bytes: Uint8Array, size: number) => unpack(bytes, { maxOutputLength: Math.max(1, size) }) };
  }
  if (codec === 'SNAPPY' || codec === 'UNCOMPRESSED') return {};
  const { compressors, decompressZstd } = await import('hyparquet-compressors');
  return { ...compressors, ZSTD: (bytes, size) => decompressZstd(bytes, new Uint8Array(size)) };
}
