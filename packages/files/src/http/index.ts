export { addressGuard } from './address-guard.ts';
export { statusOf } from './http-error.ts';
export type { HttpRequest, HttpResponse } from './http-request.ts';
export { basicAuthorization, checkedHttpUrl, decodePart, httpUrl, isAddress, showUrl } from './http-url.ts';
export {
  DEFAULT_RETRIES,
  DEFAULT_TIMEOUT_MS,
  HTTP_OPTIONS,
  type HttpOptions,
  httpOptionsOf,
  NETWORK_OPTIONS,
  type NetworkOptions,
} from './network-options.ts';
export { checkSize, limitSize, timedBody, wholeBody } from './response-body.ts';
export { isTransient, retryNetwork } from './retry-network.ts';
export { jsonBody, openResponse, sendRequest } from './send-request.ts';
export { withinTime } from './time-limit.ts';
