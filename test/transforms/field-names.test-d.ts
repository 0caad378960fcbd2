import {
  children,
  type Database,
  dedupe,
  from,
  type Lookup,
  lookup,
  mapFields,
  mongoSaver,
  type RelateOptions,
  type Row,
  relate,
  relateMany,
  type Saver,
  sqlSaver,
  type Transformer,
  validate,
} from 'rowpipe';
import { expectTypeOf, it } from 'vitest';

interface Person {
  'E-Mail': string;
  Prénom: string;
  age: number;
  company: string;
  tags: string[];
  address: { city: string };
}
declare const db: Database;
declare const name: string;
const people = from([] as Person[]);
const company = { table: 'companies', match: 'name' };

it('keeps the row type through relations and lookups', async () => {
  const [row] = await people
    .through(
      relate(db, { ...company, from: 'company', as: 'company_id' }),
      lookup(db, { table: 'cities', from: 'age', match: 'n', take: { zip: 'code' } }),
      relateMany(db, { ...company, from: 'tags' }),
      children(db, { table: 'addresses', from: 'address' }),
    )
    .toArray();
  expectTypeOf(row.age).toEqualTypeOf<number>();
  expectTypeOf(row.company_id).toBeUnknown();
  expectTypeOf(row.company).toBeUnknown();
  expectTypeOf(row.tags).toBeUnknown();
  expectTypeOf(row[name]).toBeUnknown();
});

it('refuses a misspelled field', () => {
  const related = people.through(relate(db, { ...company, from: 'company', as: 'company_id' }));
  // @ts-expect-error
  people.through(validate({ emial: 'email' }));
  // @ts-expect-error
  people.through(mapFields({ email: 'emial' }));
  // @ts-expect-error
  people.through(mapFields({ email: { from: 'emial' } }));
  // @ts-expect-error
  people.through(mapFields({ email: ['emial', 'mial'] }));
  // @ts-expect-error
  people.through(relate(db, { ...company, from: 'compnay' }));
  // @ts-expect-error
  people.through(relateMany(db, { ...company, from: 'tgas' }));
  // @ts-expect-error
  people.through(lookup(db, { ...company, from: ['age', 'agee'], take: 'id' }));
  // @ts-expect-error
  people.through(dedupe({ key: 'emial' }));
  // @ts-expect-error
  people.to(sqlSaver(db, 'people', { key: 'emial' }));
  // @ts-expect-error
  people.to(mongoSaver(db, 'people', { key: ['age', 'emial'] }));
  // @ts-expect-error
  related.to(sqlSaver(db, 'people', { key: 'compnay_id' }));
  // @ts-expect-error
  from([] as Row[]).through(mapFields({ email: 'Mail' }), validate({ emial: 'email' }));
});

it('takes every name that a run would find', () => {
  people.through(
    validate({ email: 'email', prenom: 'required', 'address.city': 'string', 'tags.*': 'string', [name]: 'string' }),
    validate({ nickname: 'sometimes|string' }),
    dedupe({ key: ['e_mail', 'AGE'] }),
    mapFields({
      a: 'e mail',
      b: ['Mail', 'E-Mail'],
      c: { from: 'Phone', default: '' },
      d: { from: 'Fax', required: false },
      e: 0,
      f: name,
      age: {},
    }),
  );
  people
    .through(relate(db, { ...company, from: 'company', as: 'company_id' }))
    .to(sqlSaver(db, 'p', { key: 'companyId' }));
  people.through(relate(db, { ...company, from: 'company' })).to(sqlSaver(db, 'p', { key: 'employer_id' }));
  people.to(sqlSaver(db, 'people', { key: [name, 'email'] }));
  from([] as Row[])
    .through(validate({ anything: 'email' }))
    .to(sqlSaver(db, 'people', { key: 'anything' }));
  from([] as ({ a: 1 } | { b: 1 })[]).through(validate({ a: 'integer', b: 'integer' }));
});

it('takes steps and savers that are declared apart', () => {
  const options: RelateOptions = { ...company, from: 'company' };
  const steps: Transformer[] = [relate(db, options), relateMany(db, { ...company, from: 'tags' })];
  const found: Lookup = lookup(db, { ...company, take: 'id' });
  const saver: Saver<object> = sqlSaver(db, 'people', { key: 'anything' });
  from([] as Row[])
    .through(...steps, found)
    .to(saver, { rejects: sqlSaver(db, 'rejects') });
});

it('takes a generic row type', async () => {
  async function save<T extends { id: number }>(rows: T[]) {
    await from(rows).to(sqlSaver(db, 'things', { key: 'id' }));
    await from(rows)
      .through(validate({ id: 'integer' }), dedupe({ key: 'id' }), mapFields({ n: 'id' }))
      .count();
  }
  await save([{ id: 1 }]);
});
