import {
  OverconstrainedError,
  V4l2Error,
  withSubdev,
  withVideoNode,
  type ScopeOptions,
  type Target,
} from '@rx-v4l2/core';
import { fakeKernel, type FakeDevice, type FakeKernel } from '@rx-v4l2/testing';
import { catchError, type Observable, type ObservableInput } from 'rxjs';

export interface Chosen {
  readonly path: string;
  readonly options: ScopeOptions;
  /** Absent on a real device. */
  readonly fake?: FakeKernel;
}

/** The device named on the command line, or else a fake one at `fakePath`. */
export function chooseDevice(device: FakeDevice, fakePath: string): Chosen {
  const path = process.argv.slice(2).find((argument) => argument !== '--');
  if (path) {
    console.log(`Device: ${path}`);
    return { path, options: {} };
  }
  console.log('Device: a built-in fake. Give the path of a device to use a real one.');
  const kernel = fakeKernel([device]);
  return { path: fakePath, options: { kernel }, fake: kernel };
}

/** A sensor's pad and a video node have one shape, so most examples take either. */
export function withTarget<T>({ path, options }: Chosen, use: (target: Target) => ObservableInput<T>): Observable<T> {
  return withVideoNode(path, use, options).pipe(
    catchError((error: unknown) => {
      if (!(error instanceof V4l2Error && error.code === 'ENOTTY' && error.request === 'VIDIOC_QUERYCAP')) throw error;
      return withSubdev(path, (subdev) => use(subdev.pad(0)), options);
    }),
  );
}

/** The library's errors say what is wrong and what to do, so they need no stack trace. */
export function report(error: unknown): void {
  console.error(error instanceof V4l2Error || error instanceof OverconstrainedError ? error.message : error);
  process.exitCode = 1;
}
