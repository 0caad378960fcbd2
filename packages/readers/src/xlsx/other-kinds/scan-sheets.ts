import { PartScanner, type XmlHandler } from '../part-scanner.ts';
import type { SheetStore } from './sheet-store.ts';

/** Feeds XML to a handler that adds its rows to the store. `path` names the XML in messages. */
export async function scanSheets(
  xml: AsyncIterable<string>,
  path: string,
  handler: XmlHandler,
  store: SheetStore,
): Promise<void> {
  const scanner = await PartScanner.create(handler, {
    source: store.source,
    path,
    maxRecordSize: store.limits.maxRecordSize,
  });
  let afterReturn = false;
  for await (const piece of xml) {
    // XML makes every line end a line feed, which sax omits.
    scanner.write((afterReturn && piece[0] === '\n' ? piece.slice(1) : piece).replace(/\r\n?/g, '\n'));
    afterReturn = piece.endsWith('\r');
    await store.flush();
  }
  scanner.end();
}
