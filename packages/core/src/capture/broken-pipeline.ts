import { kernelError } from '../errors/kernel-error';
import { V4l2Error } from '../errors/v4l2-error';
import { inspect } from '../media/inspect';
import { MediaDevice } from '../media/media-device';
import { findProblems } from '../pipeline/check/find-problems';
import type { Handle } from '../runtime/handle';
import type { Task } from '../runtime/task';
import type { Finding } from '../values/finding';

/** Nothing leads from a video node to its media device, so each one is asked whether it has the node. */
function* findingsFor({ scope, node }: Handle): Task<Finding[] | undefined> {
  for (const { path } of scope.kernel.nodes().filter(({ type }) => type === 'media')) {
    let device: MediaDevice | undefined;
    try {
      device = yield* MediaDevice.open(scope, path);
      const entity = device.graph.topology.entities.find(
        (one) => one.path === node && one.pads[0]?.direction === 'sink',
      );
      if (entity) return findProblems(yield* inspect(device, 'formats'), entity.name);
    } catch (error) {
      // The failure to start is the news. A device that cannot be read only leaves it unexplained.
      if (!(error instanceof V4l2Error)) throw error;
    } finally {
      if (device) yield* device.nodes.close();
      if (device) yield* device.handle.close();
    }
  }
  return undefined;
}

/** Gives a bare EPIPE or ENOLINK from STREAMON its reasons. */
export function* explainStart(handle: Handle, error: unknown): Task<unknown> {
  if (
    !(error instanceof V4l2Error) ||
    error.request !== 'VIDIOC_STREAMON' ||
    !['EPIPE', 'ENOLINK'].includes(error.code)
  ) {
    return error;
  }
  const findings = yield* findingsFor(handle);
  const reasons = findings?.length
    ? findings.map(({ message }) => message).join(' ')
    : findings
      ? "Every link passes the kernel's general rules, so the driver has one of its own; dmesg may name it."
      : 'Its media device could not be read to find out why.';
  const advice = `The pipeline is not set up to stream. ${reasons} planPipeline and applyPlan can set it up.`;
  return kernelError(error.errno, {
    path: handle.path,
    request: error.request,
    kind: 'broken-pipeline',
    advice,
    findings,
  });
}
