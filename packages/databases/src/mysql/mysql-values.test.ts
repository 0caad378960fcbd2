import { expect, test } from 'vitest';
import { typeOfDeclared } from './mysql-types.ts';
import { columnCoercer } from './mysql-values.ts';

test('TINYINT(1) UNSIGNED takes booleans also as MySQL 8.0.19 shows it, without a width', () => {
  for (const declared of ['tinyint(1) unsigned', 'tinyint unsigned']) {
    const type = typeOfDeclared({ base: 'tinyint', declared, comment: '', isJson: false });
    const coerce = columnCoercer({ type, declared }, {}, undefined, {});
    expect(['true', 'no', true, '255'].map((value) => Number(coerce(value)))).toEqual([1, 0, 1, 255]);
    expect(coerce('256')).toHaveProperty('reasonCode');
  }
});
