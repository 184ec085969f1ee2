// Remembers which controls this process has set, through any scope, so that nothing automatic overrides them later.
import type { Kernel } from '@rx-v4l2/ioctl';
import type { Handle } from '../runtime/handle';

const byKernel = new WeakMap<Kernel, Map<string, Set<number>>>();

export function noteSetByHand({ scope, node }: Handle, id: number): void {
  const byNode = byKernel.get(scope.kernel) ?? new Map<string, Set<number>>();
  byKernel.set(scope.kernel, byNode);
  byNode.set(node, (byNode.get(node) ?? new Set<number>()).add(id));
}

/** Whether any of some controls was set on any of some nodes. */
export function wasSetByHand(kernel: Kernel, nodes: readonly string[], ids: readonly number[]): boolean {
  const byNode = byKernel.get(kernel);
  return nodes.some((node) => ids.some((id) => byNode?.get(node)?.has(id)));
}
