import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { openDecoder } from './decoders.ts';

test.each(['windows-1252', 'cp1251', 'ISO-8859-15', 'latin1'])(
  'decodes each byte of %s as iconv does',
  async (name) => {
    const decoder = await openDecoder(name);
    for (let byte = 0; byte < 256; byte++) {
      const text = iconv.decode(Buffer.of(97, byte), name);
      expect(decoder.write(Buffer.of(97, byte))).toEqual(
        text[1] === '\ufffd' ? { text: 'a', invalid: true } : { text },
      );
    }
  },
);
