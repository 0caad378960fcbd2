import { openApiDocument } from '../api/open-api-document.ts';
import type { Route } from '../handler/route.ts';
import { json } from '../http/responses.ts';
import { messagesFor } from '../messages/languages.ts';
import { IMPORTER_ROUTES } from './importer-routes.ts';
import { RUN_ROUTES } from './run-routes.ts';
import { scriptResponse } from './script-response.ts';
import { UPLOAD_ROUTES } from './upload-routes.ts';

export const ROUTES: readonly Route[] = [
  ...IMPORTER_ROUTES,
  ...UPLOAD_ROUTES,
  ...RUN_ROUTES,
  {
    method: 'GET',
    path: '/element.js',
    operationId: 'getElement',
    summary: 'The module that defines `<rowpipe-import>`',
    gives: 'text/javascript',
    access: 'public',
    answer: async ({ request }) => scriptResponse(request, (await import('../../page/element.ts?bundle')).default),
  },
  {
    method: 'GET',
    path: '/messages',
    operationId: 'getMessages',
    summary: "The page's messages in a language, or else in English",
    query: { lang: 'Such as `de` or `de-AT`' },
    gives: 'Messages',
    access: 'public',
    answer: async ({ query, service }) => json(messagesFor(query.get('lang'), service.settings.messages)),
  },
  {
    method: 'GET',
    path: '/openapi.json',
    operationId: 'getOpenApi',
    summary: 'These routes in OpenAPI 3.1',
    gives: 'application/json',
    access: 'public',
    answer: async () => json(openApiDocument(ROUTES)),
  },
];
