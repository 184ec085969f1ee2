import type { NodeEntry } from '@rx-v4l2/ioctl';
import type { Observable } from 'rxjs';
import type { ScopeOptions } from '../runtime/options';
import type { Emit, Scope } from '../runtime/scope';
import { ready, type Task } from '../runtime/task';
import { withScope } from '../runtime/with-scope';
import { describeNode, nodesInOrder, type Device } from './device';
import { lookAtEachChange } from './node-changes';

/** A device came or went. */
export interface DeviceChange {
  /** `added` means that it can be opened. Until then it is `inaccessible`, once; either may be followed by `removed`. */
  readonly type: 'added' | 'inaccessible' | 'removed';
  /** For `removed`, as it was last reported. */
  readonly device: Device;
}

/** With the instance in it, an unplug and a replug between two looks still count as both. */
const keyOf = (node: NodeEntry): string => `${node.instance} ${node.path}`;

function* compare(scope: Scope, known: Map<string, Device>, emit: Emit<DeviceChange>): Task {
  const present = new Map(nodesInOrder(scope).map((node) => [keyOf(node), node]));
  for (const [key, device] of known) {
    if (present.has(key)) continue;
    known.delete(key);
    emit({ type: 'removed', device });
  }
  for (const [key, node] of present) {
    const before = known.get(key);
    if (before && !before.problem) continue;
    const device = yield* describeNode(scope, node);
    // sysfs lists a node a moment before /dev has it, and a moment after it has gone.
    if (device.problem && (before || ['not-found', 'disconnected'].includes(device.problem.kind))) continue;
    known.set(key, device);
    emit({ type: device.problem ? 'inaccessible' : 'added', device });
  }
}

function* watch(scope: Scope, emit: Emit<DeviceChange>): Task {
  const known = new Map<string, Device>();
  yield* lookAtEachChange(scope, () => compare(scope, known, emit));
}

/**
 * Emits the devices that are present, then each one that comes or goes. It never completes, and needs no udev. A node
 * that appears before its permissions do is `inaccessible` first, and `added` once it can be opened.
 *
 * @example
 * ```ts
 * import { watchDevices } from '@rx-v4l2/core';
 *
 * watchDevices().subscribe(({ type, device }) => console.log(type, device.path, device.id));
 * ```
 */
export function watchDevices(options?: ScopeOptions): Observable<DeviceChange> {
  return withScope('/dev', (scope: Scope) => scope.observe<DeviceChange>((emit) => watch(scope, emit)), options, ready);
}
