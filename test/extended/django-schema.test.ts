import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { copy, diff } from '../../src/index.ts';
import { freshUrl } from '../support/databases.ts';
import { scratch } from '../support/files.ts';
import { pythonWith } from '../support/python-with.ts';

/** Django itself makes the schema, reads it back and writes to it, with its own drivers. */
const PROJECT = `
import json, sys, urllib.parse
import django, pymysql
from django.conf import settings

pymysql.version_info = (2, 2, 1, 'final', 0)
pymysql.install_as_MySQLdb()
url = urllib.parse.urlparse(sys.argv[1])
backend = {'sqlite': 'sqlite3', 'postgres': 'postgresql', 'mysql': 'mysql'}[url.scheme]
apps = 'admin auth contenttypes sessions sites flatpages redirects messages'.split()
settings.configure(
    SECRET_KEY='test', SITE_ID=1, USE_TZ=sys.argv[2] == 'true', TIME_ZONE='UTC', DEFAULT_AUTO_FIELD='django.db.models.BigAutoField',
    INSTALLED_APPS=['django.contrib.' + app for app in apps],
    DATABASES={'default': {'ENGINE': 'django.db.backends.' + backend, 'NAME': url.path if backend == 'sqlite3' else url.path[1:],
        'HOST': url.hostname or '', 'PORT': url.port or '', 'USER': url.username or '', 'PASSWORD': url.password or ''}})
django.setup()
from django.apps import apps
from django.contrib.admin.models import LogEntry
from django.contrib.auth.models import Group, Permission, User
from django.contrib.sessions.backends.db import SessionStore
from django.core.management import call_command
from django.db import connection

def migrate():
    call_command('migrate', verbosity=0, skip_checks=True)
    group = Group.objects.create(name='Éditeurs')
    group.permissions.set(Permission.objects.all()[:5])
    for name in ['ann', 'bo', 'gone']:
        user = User.objects.create(username=name, first_name='Zoë 😀', is_staff=name == 'ann')
        user.groups.add(group)
        LogEntry.objects.create(user=user, object_repr='a\\tb', action_flag=1, change_message='[{"added": {}}]')
    user.delete()
    SessionStore().create()

def show():
    found = {}
    for model in apps.get_models(include_auto_created=True):
        with connection.cursor() as cursor:
            rules = connection.introspection.get_constraints(cursor, model._meta.db_table).values()
        found[model._meta.db_table] = {
            'rows': sorted(repr(row) for row in model._base_manager.values_list()),
            'unique': sorted({','.join(rule['columns']) for rule in rules if rule['unique'] or rule['primary_key']}),
            'foreign': sorted(repr((rule['columns'], tuple(rule['foreign_key']))) for rule in rules if rule['foreign_key']),
        }
    return found

def use():
    call_command('migrate', check_unapplied=True, verbosity=0, skip_checks=True)
    ann = User.objects.get(username='ann')
    assert User.objects.get(date_joined__lte=ann.date_joined) == ann
    user = User.objects.create(username='next')
    assert user.date_joined > ann.date_joined
    user.groups.add(Group.objects.get())
    return user.id

print(json.dumps([globals()[step]() for step in sys.argv[3:]]))
`;

// With USE_TZ, which is its default, Django keeps UTC in MySQL's and SQLite's datetime, and wants timestamptz on PostgreSQL.
test.each([
  { zoned: true, options: { timeZone: 'UTC' } },
  { zoned: false, options: {} },
])(
  "Django's schema with USE_TZ $zoned goes through every SQL engine, and Django works on each copy",
  async ({ zoned, options }) => {
    const python = await pythonWith(['django==5.2.7', 'pymysql==1.1.2', 'psycopg[binary]==3.2.10']);
    const script = join(scratch(), 'project.py');
    writeFileSync(script, PROJECT);
    const django = async (url: string, ...steps: string[]) =>
      JSON.parse((await promisify(execFile)(python as string, [script, url, String(zoned), ...steps])).stdout);

    const urls = [];
    for (const engine of ['mysql', 'postgres', 'sqlite', 'mysql']) urls.push(await freshUrl(engine));
    const [, original] = await django(urls[0], 'migrate', 'show');
    expect(Object.keys(original)).toHaveLength(13);
    expect(original.auth_user.rows).toHaveLength(2);

    for (const at of [1, 2, 3]) {
      const report = await copy(urls[at - 1], urls[at], { allTables: true, verify: true, options });
      expect(report).toMatchObject({ rejected: 0, verification: { equal: true } });
    }
    expect(await diff(urls[0], urls[3])).toMatchObject({ equal: true, tables: { length: 14 } });
    for (const url of urls.slice(1)) expect(await django(url, 'show', 'use'), url).toEqual([original, 4]);
  },
  300_000,
);
