import type { Observable } from 'rxjs';
import type { ScopeOptions } from '../runtime/options';
import type { Scope } from '../runtime/scope';
import { ready } from '../runtime/task';
import { withScope } from '../runtime/with-scope';
import { checkAccess, findCameras, infoOf, type CameraInfo } from './find-cameras';

/**
 * Emits each source of pictures, and completes: a webcam, a capture card, or each sensor or HDMI input of a board. Codecs,
 * metadata and statistics are left out. So is a node that cannot be opened; if that leaves no camera and the cause is a
 * missing permission, it is an error. {@link devices} lists every node.
 *
 * Real cameras come before loopback devices, and colour before grey and depth. The first is the default.
 *
 * @example
 * ```ts
 * import { cameras } from '@rx-v4l2/core';
 *
 * cameras().subscribe(({ id, name }) => console.log(name, id));
 * ```
 */
export function cameras(options?: ScopeOptions): Observable<CameraInfo> {
  const list = (scope: Scope): Observable<CameraInfo> =>
    scope.observe(function* (emit) {
      const census = yield* findCameras(scope);
      checkAccess(census);
      for (const found of census.cameras) emit(infoOf(found));
    });
  return withScope('/dev', list, options, ready);
}
