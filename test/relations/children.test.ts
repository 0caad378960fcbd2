import {
  children,
  embedChildren,
  from,
  mongoSaver,
  relate,
  relateMany,
  sqlSaver,
  unrelate,
  unrelateMany,
} from 'rowpipe';
import { describe, expect, test } from 'vitest';
import { ENGINES, SQL_ENGINES } from '../support/databases.ts';
import { databaseWith, load, tableOf, valuesOf } from './shop.ts';

const MUSIC = [
  'artists (ID, name varchar(20) not null unique, born integer)',
  'moods (ID, name varchar(20) not null unique)',
  'albums (ID, title varchar(20) not null unique, artist_id integer, foreign key (artist_id) references artists (id))',
  'covers (ID, album_id integer not null unique, colour varchar(9), foreign key (album_id) references albums (id))',
  `tracks (ID, album_id integer not null, name varchar(20) not null, seconds integer, guest_id integer, check (seconds > 0),
    foreign key (album_id) references albums (id), foreign key (guest_id) references artists (id))`,
  `track_moods (track_id integer not null, mood_id integer not null, primary key (track_id, mood_id),
    foreign key (track_id) references tracks (id), foreign key (mood_id) references moods (id))`,
  'takes (track_id integer not null, studio varchar(9), foreign key (track_id) references tracks (id))',
];
const ARTIST = { from: 'artist', table: 'artists', match: 'name', as: 'artist_id', createIfMissing: true };
const GUEST = { ...ARTIST, from: 'guest', as: 'guest_id' };
const MOODS = { from: 'moods', table: 'moods', match: 'name', createIfMissing: true };
const [COVER, TRACKS, TAKES] = [['cover', 'covers'], ['tracks'], ['takes']].map(([from, table = from]) => ({
  from,
  table,
}));

const stepsIn = (db, options = {}) => [
  relate(db, ARTIST),
  children(db, COVER),
  children(db, { ...TRACKS, through: [relate(db, GUEST), relateMany(db, MOODS), children(db, TAKES)], ...options }),
];
const documentsOf = (db) =>
  tableOf(db, 'albums')
    .through(
      unrelate(db, { ...ARTIST, columns: true }),
      embedChildren(db, COVER),
      embedChildren(db, {
        ...TRACKS,
        through: [unrelate(db, GUEST), unrelateMany(db, MOODS), embedChildren(db, TAKES)],
      }),
    )
    .map(({ id, ...album }) => album)
    .sorted((a, b) => a.title.localeCompare(b.title));
const save = (db, rows, options) =>
  load(rows, stepsIn(db, options), sqlSaver(db, 'albums', { key: 'title', onDuplicate: 'update' }));

const track = (name, fields = {}) => ({ name, seconds: 60, guest: null, moods: [], takes: [], ...fields });
const albums = () => [
  {
    title: 'Blue',
    artist: { name: 'Ann', born: 1943 },
    cover: { colour: 'blue' },
    tracks: [
      track('River', { guest: 'Bo', moods: ['calm', 'sad'], takes: [{ studio: 'A' }, { studio: 'A' }] }),
      track('Echo', { seconds: null }),
      track('Echo'),
      track('Echo'),
    ],
  },
  { title: 'Empty', artist: null, cover: null, tracks: [] },
];

describe.each(SQL_ENGINES)('children on %s', (engine) => {
  test.runIf(ENGINES.includes('mongodb'))(
    'nested rows go through MongoDB into an empty database, and importing them again changes nothing',
    async () => {
      const [source, mongo, target] = await Promise.all(
        ['sqlite', 'mongodb', engine].map((one) => databaseWith(one, MUSIC)),
      );
      await save(source, albums());
      await documentsOf(source).to(mongoSaver(mongo, 'albums'));
      const documents = tableOf(mongo, 'albums').map(({ _id, ...album }) => album);
      expect(await save(target, documents)).toMatchObject({ inserted: 2, errors: [] });
      expect(await documentsOf(target).toArray()).toEqual(albums());
      const ids = await valuesOf(target, 'tracks', 'id');
      expect(await save(target, documents)).toMatchObject({ unchanged: 2 });
      expect(await valuesOf(target, 'tracks', 'id')).toEqual(ids);
    },
  );

  test('a change at any depth counts the row as updated', async () => {
    const db = await databaseWith(engine, MUSIC);
    const rows = albums();
    const [blue] = rows;
    await save(db, rows);
    const changes = [
      () => Object.assign(blue.cover, { colour: 'navy' }),
      () => blue.tracks[0].moods.pop(),
      () => blue.tracks[0].takes.pop(),
      () => blue.tracks.push(track('New')),
      () => blue.tracks.shift(),
      () => Object.assign(blue, { cover: null }),
    ];
    for (const change of changes) {
      change();
      expect(await save(db, rows)).toMatchObject({ updated: 1, unchanged: 1 });
      expect(await documentsOf(db).toArray()).toEqual(rows);
    }
  });

  test('a bad child rejects its whole row under its path, and leaves nothing behind', async () => {
    const db = await databaseWith(engine, MUSIC);
    const first = track('Fine', { guest: 'Unused', moods: ['unused'] });
    const bad = [
      { seconds: 'long' },
      { seconds: -1 },
      { takes: [{ studio: 'far too long' }] },
      { colour: 'red' },
      { guest: 'x'.repeat(21) },
    ];
    const rows = bad.map((fields, index) => ({
      title: `Bad ${index}`,
      cover: { colour: 'red' },
      tracks: [first, track('Bad', fields)],
    }));
    const { errors } = await save(db, [...rows, ...albums()]);
    expect(errors.map(([, message]) => message.split(':')[0])).toEqual([
      'tracks.1.seconds',
      expect.stringMatching(/^tracks\.1/),
      'tracks.1.takes.0.studio',
      'tracks.1.colour',
      'tracks.1.guest',
    ]);
    expect(await documentsOf(db).toArray()).toEqual(albums());
    expect([await valuesOf(db, 'artists'), await valuesOf(db, 'moods')]).toEqual([
      ['Ann', 'Bo'],
      ['calm', 'sad'],
    ]);
  });
});

describe('children', () => {
  const tracksOf = (db) => db.query('select id, name, seconds from tracks order by id');

  test('a child keeps its id wherever it stands in the list, and with a key also when it changes', async () => {
    const db = await databaseWith('sqlite', MUSIC);
    await save(db, [
      {
        title: 'A',
        tracks: [
          { Name: 'one', SECONDS: '1' },
          { Name: 'two', SECONDS: '2' },
        ],
      },
    ]);
    await save(db, [
      { title: 'A', tracks: [{ name: 'new' }, { name: 'two', seconds: 2 }, { name: 'one', seconds: 1 }] },
    ]);
    await save(db, [{ title: 'A', tracks: [{ name: 'two', seconds: 9 }] }], { key: 'name', mode: 'add' });
    expect(await tracksOf(db)).toEqual([
      { id: 1, name: 'one', seconds: 1 },
      { id: 2, name: 'two', seconds: 9 },
      { id: 3, name: 'new', seconds: null },
    ]);
  });

  test('a single object updates an only child in place, but takes no id from one of several', async () => {
    const db = await databaseWith('sqlite', MUSIC);
    const run = (tracks) => save(db, [{ title: 'A', tracks }]);
    await run([{ name: 'one' }, { name: 'two' }]);
    await run({ name: 'two' });
    await run({ name: 'renamed' });
    expect(await tracksOf(db)).toEqual([{ id: 2, name: 'renamed', seconds: null }]);
  });

  test('an absent field leaves the children alone, and JSON text is read as children', async () => {
    const db = await databaseWith('sqlite', MUSIC);
    await save(db, [{ title: 'A', tracks: '[{"name":"one"}]' }]);
    expect(await save(db, [{ title: 'A' }])).toMatchObject({ unchanged: 1 });
    expect(await valuesOf(db, 'tracks')).toEqual(['one']);
  });

  test('children follow their own parent when others are skipped', async () => {
    const db = await databaseWith('sqlite', MUSIC);
    await db.query("insert into albums (title) values ('B')");
    const rows = ['A', 'B', 'C'].map((title) => ({ title, tracks: [{ name: title }] }));
    await from(rows)
      .through(children(db, TRACKS))
      .to(sqlSaver(db, 'albums', { key: 'title' }));
    expect(await db.query('select title, name from tracks join albums on albums.id = album_id')).toEqual([
      { title: 'A', name: 'A' },
      { title: 'C', name: 'C' },
    ]);
  });

  test('a key that is repeated or null, and an item that is no object, are rejects', async () => {
    const db = await databaseWith('sqlite', MUSIC);
    const lists = [[{ name: 'a' }, { name: 'a' }], [{ seconds: 1 }], ['a']];
    const { errors } = await save(
      db,
      lists.map((tracks, index) => ({ title: `${index}`, tracks })),
      { key: 'name' },
    );
    expect(errors.map(([, message]) => message)).toEqual([
      'tracks.1.name: a is in the list twice',
      'tracks.0.name: is part of the key, and has no value',
      'tracks.0: a is not an object',
    ]);
  });

  test('the way back rejects an id that matches nothing, and needs the id among the fields', async () => {
    const db = await databaseWith('sqlite', MUSIC);
    const back = (row, step) => from([row]).through(step).toArray();
    await expect(back({ artist_id: 9 }, unrelate(db, ARTIST))).rejects.toThrow('artist_id: 9 matches no id in artists');
    await expect(back({ title: 'A' }, embedChildren(db, COVER))).rejects.toThrow('needs the field "id"');
  });
});
