import { webServer } from '../../support/loopback.ts';

/** Answers with what `answer` gives, as JSON; text goes as it is. It may set the response's status and headers. */
export function jsonServer(answer) {
  return webServer(async (request, response, url) => {
    const body = await answer(url, response, request);
    if (body === undefined) return;
    response.setHeader('content-type', 'application/json').end(typeof body === 'string' ? body : JSON.stringify(body));
  });
}
