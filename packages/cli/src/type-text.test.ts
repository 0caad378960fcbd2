import { expect, test } from 'vitest';
import { readType, TYPE_FORMS, typeText } from './type-text.ts';

test('each form that the flag offers is read, and shown the same', () => {
  const forms = TYPE_FORMS.split(/, (?!b\))/);
  expect(forms.map(readType).map((type) => type && typeText(type))).toEqual(forms);
});

test.each(['varchar', 'text(a)', 'decimal(1,2,3)', 'date(3)', 'enum', '[]', ''])('%j is no type', (text) => {
  expect(readType(text)).toBeUndefined();
});
