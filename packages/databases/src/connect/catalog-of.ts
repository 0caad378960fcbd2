import type { Catalog } from '../catalog/index.ts';
import type { Database } from '../contracts/index.ts';

const CATALOGS: Readonly<Record<Database['engine'], () => Promise<{ catalog: Catalog }>>> = {
  sqlite: () => import('../sqlite/sqlite-catalog.ts'),
  postgres: () => import('../postgres/postgres-catalog.ts'),
  mysql: () => import('../mysql/mysql-catalog.ts'),
  mongodb: () => import('../mongodb/documents/mongo-catalog.ts'),
};

/** The catalog of a database's engine. Two databases on one engine get the same object. */
export async function catalogOf(database: Database): Promise<Catalog> {
  return (await CATALOGS[database.engine]()).catalog;
}
