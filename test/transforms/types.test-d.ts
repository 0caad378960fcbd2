import { type Decimal, from, type Row } from '@rowpipe/core';
import { convert, dedupe, expand, mapFields, toInstances, unpivot, validate } from 'rowpipe';
import { expectTypeOf, it } from 'vitest';
import { z } from 'zod';

interface Product {
  EAN: string;
  Name?: string;
  Price: string | null;
  Maker: { city: string };
  Image: { src: string }[];
}
declare const products: Product[];
declare const rows: Row[];

it('infers the fields of untyped rows', async () => {
  const [row] = await from(rows)
    .through(validate({ EAN: 'required|digits:13' }), mapFields({ ean: 'EAN', name: ['Name', 'Title'] }))
    .toArray();
  expectTypeOf(row).toEqualTypeOf<{ ean: unknown; name: unknown }>();
});

it('follows types through renames, paths, converters, functions and defaults', async () => {
  const [row] = await from(products)
    .through(
      validate({ EAN: ['required', (_, product) => product.EAN.length > 0] }),
      dedupe({ key: (product) => product.EAN }),
      mapFields({
        ean: { from: 'EAN', convert: convert.trim() },
        name: 'Name',
        first: 0,
        city: 'Maker.city',
        price: { from: 'Price', convert: [convert.trim(), convert.decimal()] },
        cents: { from: 'Price', convert: convert.decimal({ minorUnits: 2 }), default: 0 },
        length: { from: 'EAN', convert: async (_, product) => product.EAN.length },
        loud: { from: 'EAN', convert: (ean: string) => ean.toUpperCase() },
        state: { from: 'EAN', convert: convert.lookup({ A: 'active', X: 'closed' }) },
        kind: { value: 'book' },
        count: (product) => product.Image.length,
        maybe: { from: 'EAN', when: (product) => product.Price !== null },
        sources: 'Image.*.src',
        'maker.city': 'Maker.city',
        'maker.No\\.': 'EAN',
        'images.*.url': 'Image.*.src',
      }),
    )
    .toArray();
  expectTypeOf(row).toEqualTypeOf<{
    ean: string;
    name: string | undefined;
    first: unknown;
    city: string;
    price: Decimal | null;
    cents: number | bigint;
    length: number;
    loud: string;
    state: 'active' | 'closed' | null;
    kind: 'book';
    count: number;
    maybe: string | undefined;
    sources: string[];
    maker: { city: string; 'No.': string };
    images: { url: string }[];
  }>();
});

it("takes a schema's output, a function's rows and a class", async () => {
  class Book {
    title = '';
  }
  const source = from(products);
  const parsed = source.through(validate(z.object({ EAN: z.string().transform(Number) })));
  expectTypeOf(await parsed.toArray()).toEqualTypeOf<{ EAN: number }[]>();
  expectTypeOf(await source.through(validate((product) => product.EAN !== '')).toArray()).toEqualTypeOf<Product[]>();
  expectTypeOf(await source.through(expand((product) => product.Image)).toArray()).toEqualTypeOf<{ src: string }[]>();
  expectTypeOf(await source.through(unpivot({ prefix: 'a' }), toInstances(Book)).toArray()).toEqualTypeOf<Book[]>();
});

it('can be declared apart from its pipeline', async () => {
  const step = mapFields({ n: { from: 'N', convert: convert.float() } });
  expectTypeOf(await from(rows).through(step).toArray()).toEqualTypeOf<{ n: number | null }[]>();
});
