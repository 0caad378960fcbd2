import { xmlReader } from '@rowpipe/readers/xml';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { damaged, fuzzing, outcomeOf } from '../json/support.ts';

const common = fc.constantFrom(...'a é😀>]\n', '\r\n', '&amp;', '&lt;', '&#10;', '&#x0e9;');
const rare = fc.constantFrom('&#x1F600;', '&nbsp;', '&e;');
const text = fc.string({ unit: fc.oneof({ arbitrary: common, weight: 30 }, rare), maxLength: 3 });
const attributes = fc
  .uniqueArray(
    fc.tuple(fc.constantFrom('a', 'b', 'n:a', 'xmlns', 'xmlns:n', 'xsi:nil'), fc.oneof(text, fc.constant('1'))),
    {
      maxLength: 2,
      selector: ([name]) => name,
    },
  )
  .map((pairs) =>
    pairs.map(([name, value], index) => (index ? `\n${name}='${value}' ` : ` ${name}="${value}"`)).join(''),
  );
const element = (name, content) =>
  fc
    .tuple(name, attributes, fc.option(fc.array(content, { maxLength: 3 })))
    .map(([tag, rest, parts]) => (parts ? `<${tag}${rest}>${parts.join('')}</${tag}>` : `<${tag}${rest}/>`));
const { content } = fc.letrec((tie) => ({
  content: fc.oneof(
    { maxDepth: 3 },
    { arbitrary: text, weight: 4 },
    { arbitrary: element(fc.constantFrom('a', 'r', 'ab', 'n:a', 'é.-1'), tie('content')), weight: 8 },
    fc.constantFrom('<![CDATA[<a>]]]>', '<![CDATA[]]>', '<!--</r>- -->', '<!---->'),
  ),
}));
const documents = fc
  .array(
    fc.oneof({ arbitrary: element(fc.constantFrom('r', 'r', 'r', 'rr'), content), weight: 5 }, fc.constant('\n')),
    {
      maxLength: 5,
    },
  )
  .map((records) => `<!DOCTYPE d [<!ENTITY e "E">]><d><r/>${records.join('')}</d>`);
const options = fc.record(
  {
    path: fc.constantFrom('r', '/d/r'),
    namespaces: fc.constant({ one: '1' }),
    maxDepth: fc.integer({ min: 2, max: 6 }),
    maxRecordSize: fc.integer({ min: 60, max: 400 }),
  },
  { requiredKeys: [] },
);

// The fast path takes only a record that is whole in one chunk, so a byte at a time sax reads them all.
test('the fast path reads what sax reads, at every chunking', async () => {
  await fc.assert(
    fc.asyncProperty(documents, options, fc.integer({ min: 2, max: 120 }), async (xml, chosen, size) => {
      const bySax = await outcomeOf(xmlReader, xml, { path: 'r', ...chosen }, 1);
      expect(bySax.error?.code ?? 'LIMIT_EXCEEDED').toBe('LIMIT_EXCEEDED');
      expect(await outcomeOf(xmlReader, xml, { path: 'r', ...chosen })).toEqual(bySax);
      expect(await outcomeOf(xmlReader, xml, { path: 'r', ...chosen }, size)).toEqual(bySax);
    }),
    fuzzing(200),
  );
});

test('damaged XML gives the same rows or the same error in both parsers', async () => {
  const pieces = [...'<>/&;"\'= !?-[]:\0r', '&#0;', '</r>', '<r>', ' a="1"'];
  await fc.assert(
    fc.asyncProperty(damaged(documents, pieces), fc.constantFrom('r', undefined), async (xml, path) => {
      const chosen = { path, encoding: 'utf-8' };
      expect(await outcomeOf(xmlReader, xml, chosen)).toEqual(await outcomeOf(xmlReader, xml, chosen, 1));
    }),
    fuzzing(300),
  );
});
