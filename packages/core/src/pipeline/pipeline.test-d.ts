import { expectTypeOf, test } from 'vitest';
import { from } from '../index.ts';

test('the row type flows from step to step', async () => {
  const rows = from([{ id: 1, name: 'a' as string | null }]);
  expectTypeOf(await rows.map(async ({ id }) => ({ key: String(id) })).toArray()).toEqualTypeOf<{ key: string }[]>();
  expectTypeOf(await rows.column('name').first()).toEqualTypeOf<string | undefined>();
  expectTypeOf(await rows.pairs('id', 'name').toArray()).toEqualTypeOf<[number, string | null][]>();
});
