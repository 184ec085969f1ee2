import { once } from 'node:events';
import { request } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { start } from './support/viewer';

const OTHER = 'http://other.example';

async function ask(method, url, headers) {
  const [response] = await once(request(url, { method, headers }).end(), 'response');
  return { status: response.statusCode, id: response.headers['picture-id'], body: await buffer(response) };
}

it('refuses what another site sends through a browser that has no Sec-Fetch-Site, and starts no camera', async () => {
  const url = await start([['uvcWebcam']]);
  const own = url.slice(0, -1);
  const cases = [
    ['GET', 'cameras', { origin: OTHER }, 403],
    ['GET', 'cameras', { origin: 'null' }, 403],
    ['GET', 'cameras', { referer: `${OTHER}/` }, 403],
    ['GET', 'cameras', { referer: `${own}0/` }, 403],
    ['GET', 'cameras', { origin: own, referer: `${OTHER}/` }, 403],
    ['GET', 'cameras', { referer: url }, 200],
    ['GET', 'cameras', {}, 200],
    ['GET', '', { referer: `${OTHER}/` }, 200],
    ['GET', 'picture', {}, 404],
    ['POST', 'picture', {}, 403],
    ['POST', 'picture', { origin: OTHER }, 403],
  ];
  for (const [method, path, headers, status] of cases)
    expect([method, path, headers, (await ask(method, url + path, headers)).status]).toEqual([
      method,
      path,
      headers,
      status,
    ]);
  expect(JSON.parse((await ask('GET', `${url}status`)).body).text).toBe('');
});

it('drops pictures for a browser that is slow, and goes on for the others', async () => {
  const url = await start([['numberedWebcam']]);
  /** Each picture has its frame's number in a comment. */
  async function next(previous) {
    for (;;) {
      const { id, body } = await ask('POST', `${url}picture?after=${previous?.id}`, { origin: url.slice(0, -1) });
      if (id) return { id, number: Number(/frame (\d+);/.exec(body.toString('latin1'))[1]) };
    }
  }
  const slow = await next();
  let fast = slow;
  for (let count = 0; count < 10; count++) {
    const previous = fast;
    fast = await next(previous);
    expect(fast.number).toBeGreaterThan(previous.number);
  }
  expect((await next(slow)).number).toBeGreaterThanOrEqual(fast.number);
});
