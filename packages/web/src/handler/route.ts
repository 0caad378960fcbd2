import type { SchemaName } from '../api/views.ts';
import type { Call, Visit } from './call.ts';
import type { Action } from './handler-options.ts';

interface Described {
  readonly method: 'GET' | 'POST' | 'PATCH' | 'DELETE';
  /** With `{name}` for the importer or exporter, and `{id}` for an upload or a run. */
  readonly path: string;
  readonly operationId: string;
  readonly summary: string;
  /** What each query parameter means. */
  readonly query?: Readonly<Record<string, string>>;
  readonly body?: SchemaName | 'file';
  /** A schema, or a media type. */
  readonly gives?: SchemaName | `${string}/${string}`;
  /** Those of success; 200 by default. */
  readonly statuses?: readonly number[];
}

/** A route and its entry in the OpenAPI document. */
export type Route = Described &
  (
    | { readonly access: Action; answer(call: Call): Promise<Response> }
    // A `list` asks `authorize` about each of its items. What is `public` is the same for all, and holds no data.
    | { readonly access: 'list' | 'public'; answer(visit: Visit): Promise<Response> }
  );

export interface Match {
  /** The routes of the path, one for each method. */
  readonly routes: readonly Route[];
  readonly name: string;
  readonly id: string;
}

/** The handler is not told where it is mounted, so a route matches the end of a path. The longest wins. */
export function matchPath(routes: readonly Route[], path: string): Match | undefined {
  const segments = path.split('/');
  const partsOf = (route: Route): string[] => route.path.split('/').slice(1);
  const [best] = routes
    .map((route) => ({ route, parts: partsOf(route), end: segments.slice(-partsOf(route).length) }))
    .filter(({ parts, end }) => parts.every((part, at) => (part.startsWith('{') ? end[at] : part === end[at])))
    .sort((a, b) => b.parts.length - a.parts.length);
  if (!best) return undefined;
  const parameter = (part: string): string => decodeURIComponent(best.end[best.parts.indexOf(part)] ?? '');
  try {
    return {
      routes: routes.filter((one) => one.path === best.route.path),
      name: parameter('{name}'),
      id: parameter('{id}'),
    };
  } catch {
    return undefined;
  }
}
