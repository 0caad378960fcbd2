import { expect, it } from 'vitest';
import { formatsOfSamples, samplesOfFormats } from './sample-rows.ts';

it.each([
  ['12,50', ','],
  ['1.234.567', ','],
  ['1,234.5', '.'],
  ['25.12.2021', 'dmy'],
  ['12/25/2021 10:00', 'mdy'],
] as const)('takes %s for the format %s, and writes a sample that shows the same', (text, format) => {
  const formats = formatsOfSamples([{ field: 'a', row: { a: text } }]);
  expect(formats).toEqual({ a: { format } });
  expect(formatsOfSamples(samplesOfFormats(formats))).toEqual(formats);
});
