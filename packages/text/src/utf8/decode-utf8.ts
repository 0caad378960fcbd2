import { isAscii, isUtf8, transcode } from 'node:buffer';

/**
 * The text of many bytes, or nothing if they are not valid UTF-8. Measured against `toString('utf8')`, which on
 * Node 20 slows down from the first accent on.
 */
export function decodeUtf8(bytes: Buffer): string | undefined {
  if (isAscii(bytes)) return bytes.toString('latin1');
  return isUtf8(bytes) ? transcode(bytes, 'utf8', 'utf16le').toString('utf16le') : undefined;
}
