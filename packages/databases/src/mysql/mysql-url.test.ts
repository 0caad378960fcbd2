import { expect, test } from 'vitest';
import { addressOf } from './mysql-url.ts';

function modeOf(parameters: string) {
  const { options, tlsIsOptional } = addressOf(`mysql://host/shop?${parameters}`);
  const { ssl } = options;
  if (!ssl || tlsIsOptional) return ssl ? 'preferred' : 'disabled';
  return ssl.verifyIdentity ? 'identity' : ssl.rejectUnauthorized === false ? 'required' : 'authority';
}

test.each([
  ['disabled', ['ssl-mode=DISABLED', 'useSSL=false', 'ssl=false', 'tls=false', 'ssl_disabled=true', 'socket=/a']],
  ['preferred', ['', 'sslMode=PREFERRED', 'tls=preferred', 'requireSSL=false']],
  ['required', ['ssl-mode=REQUIRED', 'sslmode=require', 'useSSL=true', 'tls=skip-verify', 'forceTLS=1']],
  ['required', ['sslaccept=accept_invalid_certs', 'useSSL=false&requireSSL=true']],
  ['authority', ['ssl_mode=VERIFY_CA', 'ssl=true', 'ssl=Amazon RDS', 'ssl={}', 'ssl={}&ssl-mode=DISABLED']],
  ['identity', ['sslMode=VERIFY_IDENTITY', 'sslaccept=strict', 'tls=true', 'ssl_verify_identity=true']],
])('TLS is %s with %j', (mode, all) => {
  expect(all.map(modeOf)).toEqual(all.map(() => mode));
});

test('the parts of an address may be encoded, or be parameters', () => {
  expect(addressOf('mariadb://a%40b:p%2F@[::1]:7/my%20shop?connect_timeout=5&compress=true').options).toMatchObject({
    ...{ user: 'a@b', password: 'p/', host: '::1', port: 7, database: 'my shop', connectTimeout: 5000, compress: true },
  });
  expect(addressOf('mysql://host/shop?user=a&password=007&socket=(/run/a)&connectTimeout=900').options).toMatchObject({
    ...{ user: 'a', password: '007', port: 3306, socketPath: '/run/a', connectTimeout: 900 },
  });
});

test('parameters that are not followed are listed', () => {
  const url = 'mysql://a@host/shop?user=b&reconnect=true&serverTimezone=UTC&noBackslashEscapes=true';
  expect(addressOf(url).unknown).toEqual(['user', 'serverTimezone', 'noBackslashEscapes']);
});
