import { type ReadBatch, type ReadContext, RowpipeError } from '@rowpipe/core';
import { openSources, type SourceLocation } from '@rowpipe/files/disks';
import { withHead } from '@rowpipe/readers/kinds';
import { type RecordOptions, ScannedFile, scanText } from '@rowpipe/readers/scanning';
import type { SAXParser } from 'sax';
import { decodeXml } from './decode-xml.ts';
import { NamespaceScope } from './namespace-scope.ts';
import { PathDetector } from './path-detector.ts';
import { RecordPath } from './record-path.ts';
import { RowBuilder, type RowOptions } from './row-builder.ts';
import { SaxFeed } from './sax-feed.ts';
import { XmlScanner } from './xml-scanner.ts';

export interface XmlReaderOptions extends RecordOptions, RowOptions {
  /** The elements that are the records, such as `catalog.product` or just `product`. Detected by default. */
  readonly path?: string;
  /** Prefixes to use in place of the document's own, each with its namespace URI. The prefix `''` is none. */
  readonly namespaces?: Readonly<Record<string, string | readonly string[]>>;
}

/** The characters from which the path is detected. A fixed number, so that chunking cannot change the result. */
const SAMPLE = 256 * 1024;

function detectPath(sample: string, parser: SAXParser, file: ScannedFile, scope: NamespaceScope): string | undefined {
  const detector = new PathDetector();
  let goesOn = sample.length === SAMPLE;
  try {
    new SaxFeed(parser, file, scope, detector).write(sample);
  } catch (error) {
    // Reading will come to the same fault, after the rows before it.
    if (!(error instanceof RowpipeError)) throw error;
    goesOn = false;
  }
  const path = detector.decide(file);
  if (path === undefined && goesOn) {
    throw file.error('AMBIGUOUS_INPUT', 'the start of the file shows no records', undefined, 'Set path.', {
      options: ['path'],
    });
  }
  if (path)
    file.notice(`the records were taken to be "${path}"; set path for others`, undefined, {
      code: 'PATH_DETECTED',
      facts: { path, options: ['path'] },
    });
  else file.notice('the XML has no records', undefined, { code: 'NO_RECORDS' });
  return path;
}

/** Reads the records of each file at a location. */
export async function* readXml(
  location: SourceLocation,
  options: XmlReaderOptions,
  context: ReadContext,
): AsyncGenerator<ReadBatch> {
  const prefixes = new Map(
    Object.entries(options.namespaces ?? {}).flatMap(([prefix, uris]) =>
      [uris].flat().map((uri) => [uri, prefix] as const),
    ),
  );
  const { default: sax } = await import('sax');
  const scope = new NamespaceScope(prefixes);
  // The files of a glob share the first one's path, so that their rows are of one kind.
  let path = options.path;
  const attributes: string[] = [];
  for await (const source of openSources(location, options, context)) {
    context.describe({ source: source.name, attributes });
    const file = new ScannedFile(source.name, options, context);
    let chunks: AsyncIterable<string> = decodeXml(source, options.encoding, context, options.path ? [] : ['html']);
    if (path === undefined) {
      const { head, all } = await withHead(chunks, (size) => size >= SAMPLE);
      chunks = all;
      path = detectPath(head.join('').slice(0, SAMPLE), sax.parser(true), file, scope);
    }
    const records = new RecordPath(file, path ?? '', options.path === undefined);
    const scanner = new XmlScanner(sax.parser(true), file, scope, records, new RowBuilder(file, options, attributes));
    yield* scanText(chunks, scanner, file);
  }
}
