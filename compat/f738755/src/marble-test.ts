// Marble-tests a small app in virtual time, with no camera. Given a device, it runs the same app on that.
import { deepStrictEqual } from 'node:assert';
import { negotiate, V4l2Error, withVideoNode, type ScopeOptions } from '@rx-v4l2/core';
import { fakeKernel, usbWebcam } from '@rx-v4l2/testing';
import { catchError, endWith, map, of, startWith, switchMap, take, type Observable } from 'rxjs';
import { TestScheduler } from 'rxjs/testing';

/** The app: what a status bar shows while two frames are taken. */
function status(path: string, options?: ScopeOptions): Observable<string> {
  return withVideoNode(
    path,
    (video) => negotiate(video, { width: 640 }).pipe(switchMap(() => video.frames())),
    options,
  ).pipe(
    take(2),
    map(({ sequence }) => `frame ${sequence}`),
    startWith('starting'),
    endWith('done'),
    catchError((error: unknown) => of(error instanceof V4l2Error ? error.kind : 'failed')),
  );
}

const [path] = process.argv.slice(2);
const values = { s: 'starting', a: 'frame 0', b: 'frame 1', d: 'done', x: 'disconnected' };

if (path) {
  status(path).subscribe(console.log);
} else {
  new TestScheduler(deepStrictEqual).run(({ cold, expectObservable }) => {
    // The clock starts at STREAMON, which a slow S_FMT puts off by 500 ms.
    const kernel = fakeKernel([usbWebcam({ clock: cold('--f--f') })]);
    kernel.script({ name: 'VIDIOC_S_FMT', latency: 500 });
    expectObservable(status('/dev/video0', { kernel })).toBe('s 499ms --a--(bd|)', values);
  });

  new TestScheduler(deepStrictEqual).run(({ cold, expectObservable }) => {
    const kernel = fakeKernel([usbWebcam({ clock: cold('--f--f') })]);
    cold('----u').subscribe(() => kernel.unplug('/dev/video0'));
    expectObservable(status('/dev/video0', { kernel })).toBe('s-a-(x|)', values);
  });
  console.log('Both marble tests passed, on a fake.');
}
