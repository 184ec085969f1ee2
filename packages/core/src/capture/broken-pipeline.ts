import { hasKind, kernelError } from '../errors/kernel-error';
import { quirksOf } from '../formats/quirks';
import { onMediaOf } from '../media/find-media';
import { check } from '../pipeline/check/check-pipeline';
import { idleNodes } from '../pipeline/check/idle-nodes';
import type { Handle } from '../runtime/handle';
import type { Task } from '../runtime/task';
import { quote, showList } from '../values/text';

/** Gives a failed STREAMON its reasons. EPIPE and ENOLINK always mean the pipeline, and some drivers say EINVAL for it. */
export function* explainStart(handle: Handle, error: unknown): Task<unknown> {
  if (!hasKind(error, 'io', 'invalid-argument') || error.request !== 'VIDIOC_STREAMON') return error;
  const findings = yield* onMediaOf(handle, (device, entity) => check(device, entity.name));
  const blames = (severity: string): boolean =>
    severity === 'error' || (severity === 'warning' && error.code === 'EINVAL');
  if (!['EPIPE', 'ENOLINK'].includes(error.code) && !findings?.some(({ severity }) => blames(severity))) return error;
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

/** A sentence that names the idle nodes which a silent node's driver may be waiting for, if there are any. */
export function explainSilence(handle: Handle): Task<string | undefined> {
  return onMediaOf(handle, function* ({ nodes, graph, info }, entity) {
    const idle = yield* idleNodes(nodes, graph, entity.name);
    if (idle.length === 0) return undefined;
    const names = showList(idle.map(({ node }) => quote(node.name)));
    const who = quirksOf(info.driver).waitsForLinkedNodes ? 'This driver sends' : 'Some drivers send';
    return `${who} nothing until every node that has an enabled link is streaming. Start these too, or switch their links off: ${names}.`;
  });
}
