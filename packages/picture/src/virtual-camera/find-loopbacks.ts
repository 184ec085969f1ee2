import { devices, printable, V4l2Error, type Device, type ScopeOptions } from '@rx-v4l2/core';
import { errno } from '@rx-v4l2/ioctl';
import { map, toArray, type Observable } from 'rxjs';

/** Until it is fed, a loopback device may answer every query as a display does. Only its driver's name tells them apart. */
export const LOOPBACK_DRIVER = 'v4l2 loopback';

function notFound(all: readonly Device[]): V4l2Error {
  const problem = all.find((device) => device.role === 'unknown' && device.problem)?.problem;
  const message =
    'There is no v4l2loopback device. Install the package v4l2loopback-dkms, and run ' +
    '`sudo modprobe v4l2loopback exclusive_caps=1`.' +
    (problem ? ` One node could not be read: ${printable(problem.message)}` : '');
  return new V4l2Error(message, {
    kind: 'not-found',
    code: 'ENOENT',
    errno: -errno.ENOENT,
    syscall: 'open',
    path: '/dev',
  });
}

/** Emits one list of their paths, which is never empty. */
export function findLoopbacks(options: ScopeOptions): Observable<string[]> {
  return devices(options).pipe(
    toArray(),
    map((all) => {
      const paths = all.filter(({ driver }) => driver === LOOPBACK_DRIVER).map(({ path }) => path);
      if (paths.length === 0) throw notFound(all);
      return paths;
    }),
  );
}
