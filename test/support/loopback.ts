import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer as createHttpServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { createServer as createHttpsServer } from 'node:https';
import { type AddressInfo, connect, createServer, type Server, type Socket } from 'node:net';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

export const LOOPBACK = '127.0.0.1';

/** Listens on a free port until the test ends. */
export async function listen(server: Server) {
  const sockets = new Set<Socket>();
  server.on('connection', (socket) =>
    sockets.add(socket.on('error', () => {}).on('close', () => sockets.delete(socket))),
  );
  await once(server.listen(0, LOOPBACK), 'listening');
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return { port: (server.address() as AddressInfo).port, sockets };
}

type Handler = (request: IncomingMessage, response: ServerResponse, url: URL) => unknown;

/** A web server that keeps a list of its requests. With a key and certificate it speaks HTTPS. */
export async function webServer(handle: Handler, pem?: string) {
  const requests: IncomingMessage[] = [];
  const listener = (request: IncomingMessage, response: ServerResponse) => {
    requests.push(request);
    handle(request, response, new URL(origin + request.url));
  };
  const { port, sockets } = await listen(
    pem ? createHttpsServer({ key: pem, cert: pem }, listener) : createHttpServer(listener),
  );
  const origin = `http${pem ? 's' : ''}://${LOOPBACK}:${port}`;
  return { origin, port, requests, sockets, paths: () => requests.map(({ url }) => url) };
}

/** Passes connections on to a port, and drops or stalls one once so many bytes have gone in either direction. */
export async function faultyRelay(port: number, bytes: number, fault: 'drop' | 'stall' = 'drop') {
  const relay = createServer((near) => {
    const far = connect(port, LOOPBACK).on('error', () => near.destroy());
    let passed = 0;
    const count = (chunk: Buffer) => {
      passed += chunk.length;
      if (passed <= bytes) return;
      if (fault === 'drop') near.destroy();
      else far.unpipe(near).pause();
    };
    near.on('data', count).on('close', () => far.destroy());
    far.on('data', count);
    near.pipe(far).pipe(near);
  });
  return (await listen(relay)).port;
}

/** A key and a self-signed certificate for the loopback address, in one file. */
export function selfSigned(openssl: string, folder: string) {
  const path = join(folder, 'server.pem');
  const words = `req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=test -addext subjectAltName=IP:${LOOPBACK}`;
  execFileSync(openssl, [...words.split(' '), '-keyout', path, '-out', path], { stdio: 'pipe' });
  const pem = readFileSync(path, 'utf8');
  return { path, pem, ca: pem.slice(pem.indexOf('-----BEGIN CERTIFICATE')) };
}
