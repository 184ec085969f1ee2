// Shows the camera in a browser, as live H.264. It runs only while somebody watches, and needs ffmpeg.
import { randomUUID } from 'node:crypto';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { camera } from '@rx-v4l2/core';
import { toVideo } from '@rx-v4l2/picture';
import { usbWebcam } from '@rx-v4l2/testing';
import { fromEvent, share, skipWhile, takeUntil } from 'rxjs';
import { chooseDevice, report } from './support/device';

const { path, options } = chooseDevice(usbWebcam(), '/dev/video0');
const chunks = camera({ device: path, width: 640, height: 480, frameRate: 30 }, options).pipe(toVideo(), share());

const PAGE = `<!doctype html>
<title>Live video</title>
<video autoplay muted></video>
<script type="module">
  const video = document.querySelector('video');
  const source = new MediaSource();
  const once = (target, name) => new Promise((resolve) => target.addEventListener(name, resolve, { once: true }));
  video.src = URL.createObjectURL(source);
  await once(source, 'sourceopen');
  const response = await fetch('video.mp4');
  const buffer = source.addSourceBuffer(response.headers.get('Content-Type'));
  const reader = response.body.getReader();
  while (true) {
    const { done, value } = await reader.read();
    if (done) break;
    buffer.appendBuffer(value);
    await once(buffer, 'updateend');
    if (buffer.buffered.length === 0) continue;
    // A player that has waited stays behind for good, unless it hurries or leaps.
    const behind = buffer.buffered.end(buffer.buffered.length - 1) - video.currentTime;
    if (behind > 1) video.currentTime += behind - 0.1;
    video.playbackRate = behind > 0.2 ? 1.25 : 1;
  }
</script>`;

const MOST_UNSENT_BYTES = 4_000_000;

function sendVideo(response: ServerResponse): void {
  const fromKeyframe = chunks.pipe(skipWhile((chunk) => !chunk.keyframe));
  fromKeyframe.pipe(takeUntil(fromEvent(response, 'close'))).subscribe({
    next({ data, header, codec }) {
      if (!response.headersSent)
        response.writeHead(200, { 'Content-Type': `video/mp4; codecs="${codec}"` }).write(header);
      response.write(data);
      if (response.writableLength > MOST_UNSENT_BYTES) response.destroy();
    },
    error(error) {
      report(error);
      response.destroy();
    },
  });
}

// A page of another site cannot guess this address, so it cannot switch the camera on.
const home = `/${randomUUID()}/`;
const server = createServer(({ url }, response) => {
  if (url === home) response.writeHead(200, { 'Content-Type': 'text/html' }).end(PAGE);
  else if (url === `${home}video.mp4`) sendVideo(response);
  else response.writeHead(404).end();
});
server.listen(0, '127.0.0.1', () => {
  console.log(`Open http://127.0.0.1:${(server.address() as AddressInfo).port}${home}`);
});
