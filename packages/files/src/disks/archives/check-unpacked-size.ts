import type { SourceFileOptions, SourceLocation } from '../location.ts';
import { openSources } from '../open-sources.ts';
import { checkSize, withinSize } from './size-limit.ts';

/**
 * Fails if a source unpacks to more than `maxUnpackedSize`, before any of it is parsed. Unlike a reader, it also counts
 * the sheets of an XLSX workbook, which cost time but no memory.
 */
export async function checkUnpackedSize(
  location: SourceLocation,
  options: SourceFileOptions & { readonly maxUnpackedSize: number },
  signal: AbortSignal = new AbortController().signal,
): Promise<void> {
  const max = options.maxUnpackedSize;
  for await (const { name, chunks, archive } of openSources(location, options, { signal, progress: () => {} })) {
    const size = archive?.paths.reduce((sum, path) => sum + archive.sizeOf(path), 0);
    if (size !== undefined) checkSize(name, 'the file unpacks to', size, max);
    else for await (const _ of withinSize(chunks, name, max));
  }
}
