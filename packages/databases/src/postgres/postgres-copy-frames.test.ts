import { expect, test } from 'vitest';
import { unframeInPlace } from './postgres-copy-frames.ts';

function message(type, text) {
  const head = Buffer.from(`${type}....`);
  head.writeUInt32BE(text.length + 4, 1);
  return Buffer.concat([head, Buffer.from(text)]);
}

test('rows come out whole, and other messages reach the library, wherever the chunks are cut', () => {
  const others = Buffer.concat([message('N', 'notice'), message('d', 'late\n'), message('c', '')]);
  const all = Buffer.concat([
    message('H', 'ddd'),
    message('d', 'd\tH\n'),
    message('d', ''),
    message('d', 'b\n'),
    others,
  ]);
  for (let size = 1; size <= all.length; size++) {
    const [pushed, parsed] = [[], []];
    const stream = unframeInPlace({ push: (bytes) => pushed.push(bytes), _parse: (bytes) => parsed.push(bytes) });
    for (let start = 0; start < all.length; start += size)
      stream._parse(Buffer.from(all.subarray(start, start + size)));
    expect([Buffer.concat(pushed).toString(), Buffer.concat(parsed)]).toEqual(['d\tH\nb\n', others]);
  }
});
