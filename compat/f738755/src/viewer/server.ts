import { readFile } from 'node:fs/promises';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { json } from 'node:stream/consumers';
import { cameras, toDot, withCamera, type Camera, type CameraRequest, type ScopeOptions } from '@rx-v4l2/core';
import { instance } from '@viz-js/viz';
import { lastValueFrom, toArray, type Observable } from 'rxjs';
import { isOwnPage, securityHeaders } from './guard';
import { LiveView } from './live-view';

type Route = (response: ServerResponse, query: URLSearchParams, request: IncomingMessage) => Promise<unknown> | void;

const MAX_BODY = 4096;
const all = <T>(source: Observable<T>): Promise<T[]> => lastValueFrom(source.pipe(toArray()));

function send(response: ServerResponse, type: string, body: string | Uint8Array, status = 200): void {
  response.writeHead(status, { 'Content-Type': type }).end(body);
}

const sendJson = (response: ServerResponse, value: unknown, status?: number): void =>
  send(response, 'application/json', JSON.stringify(value), status);

const file =
  (name: string, type: string): Route =>
  async (response) =>
    send(response, `${type}; charset=utf-8`, await readFile(new URL(`../viewer-page/${name}`, import.meta.url)));

/** Writes each value until the browser leaves. */
function follow<T>(response: ServerResponse, type: string, source: Observable<T>, write: (value: T) => void): void {
  response.writeHead(200, { 'Content-Type': type }).flushHeaders();
  const subscription = source.subscribe(write);
  response.on('close', () => subscription.unsubscribe());
}

function routesFor(options: ScopeOptions): Partial<Record<string, Route>> {
  const view = new LiveView(options);
  const ask = <T>(query: URLSearchParams, question: (camera: Camera) => Observable<T>): Promise<T[]> =>
    all(withCamera(query.get('device') ?? undefined, question, options));
  let graphviz: ReturnType<typeof instance> | undefined;

  return {
    'GET /': file('index.html', 'text/html'),
    'GET /page.js': file('page.js', 'text/javascript'),
    'GET /page.css': file('page.css', 'text/css'),
    'GET /cameras': async (response) => sendJson(response, await all(cameras(options))),
    'GET /sizes': async (response, query) => sendJson(response, (await ask(query, (camera) => camera.sizes()))[0]),
    'GET /controls': async (response, query) =>
      sendJson(response, await ask(query, (camera) => camera.controlStates())),
    'GET /graph.svg': async (response, query) => {
      const [topology] = await ask(query, (camera) => camera.topology());
      if (!topology) return sendJson(response, { error: 'This camera is in no graph.' }, 404);
      // This build of Graphviz has no fonts, and knows the widths of the letters of only a few.
      const dot = toDot(topology).replaceAll('fontname="sans-serif"', 'fontname="Courier"');
      send(response, 'image/svg+xml', (await (graphviz ??= instance())).renderString(dot, { format: 'svg' }));
    },
    'GET /status': (response) =>
      follow(response, 'text/event-stream', view.statuses, (status) =>
        response.write(`data: ${JSON.stringify(status)}\n\n`),
      ),
    'GET /live': (response) =>
      follow(response, 'multipart/x-mixed-replace; boundary=picture', view.pictures, ({ data }) => {
        // A browser that has not taken the last picture misses this one, so nothing piles up and no one waits for it.
        if (response.writableNeedDrain) return;
        const header = `\r\n--picture\r\nContent-Type: image/jpeg\r\nContent-Length: ${data.length}\r\n\r\n`;
        response.write(Buffer.concat([Buffer.from(header), data]));
      }),
    'POST /choice': async (response, _, request) => {
      view.requests.next((await json(request)) as CameraRequest);
      sendJson(response, {});
    },
    'POST /controls': async (response, query, request) => {
      const values = (await json(request)) as Record<string, number>;
      sendJson(response, (await ask(query, (camera) => camera.setControls(values)))[0]);
    },
  };
}

export function createViewer(options: ScopeOptions): Server {
  const routes = routesFor(options);

  async function answer(request: IncomingMessage, response: ServerResponse): Promise<unknown> {
    if (!isOwnPage(request)) return sendJson(response, { error: "Only the viewer's own page may ask." }, 403);
    if (request.method === 'POST' && !(Number(request.headers['content-length']) <= MAX_BODY))
      return sendJson(response, { error: `A request may have at most ${MAX_BODY} bytes.` }, 413);
    const { pathname, searchParams } = new URL(request.url ?? '/', 'http://127.0.0.1');
    const route = routes[`${request.method} ${pathname}`];
    return route ? await route(response, searchParams, request) : sendJson(response, { error: 'No such page.' }, 404);
  }

  return createServer((request, response) => {
    for (const [name, value] of Object.entries(securityHeaders)) response.setHeader(name, value);
    answer(request, response).catch(({ message }: Error) => sendJson(response, { error: message }, 400));
  });
}
