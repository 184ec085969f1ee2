import { errno } from '@rx-v4l2/ioctl';
import { V4l2Error } from '../errors/v4l2-error';
import { MediaDevice } from '../media/media-device';
import type { Scope } from '../runtime/scope';
import type { Task } from '../runtime/task';
import { show } from '../values/arguments';
import { printable, quote } from '../values/text';
import { checkAccess, type Census, type FoundCamera } from './find-cameras';
import { destinationsOf } from './destinations';

export function checkDevice(device: unknown): void {
  if (device === undefined || (typeof device === 'string' && device !== '' && !device.includes('\0'))) return;
  throw new TypeError(`device must be a camera's id, a path or part of its name, not ${show(device)}`);
}

const listOf = (cameras: readonly FoundCamera[]): string =>
  cameras.map(({ name, id, path }) => `${quote(name)} at ${printable(path)}, with the id ${quote(id)}`).join('; ');

function notFound({ cameras, orphans, failures }: Census, device: string | undefined): V4l2Error {
  const sentences = [
    device === undefined ? 'There is no camera.' : `No camera matches ${quote(device)}.`,
    cameras.length > 0
      ? `The cameras are: ${listOf(cameras)}.`
      : 'Check that one is plugged in and, in a container, that its nodes are passed in.',
    ...orphans.slice(0, 1).map((path) => `${printable(path)} cannot be used without its media device, /dev/media*.`),
    ...[...failures.values()].slice(0, 1).map(({ message }) => `One node could not be read: ${message}`),
  ];
  const details = { code: 'ENOENT', errno: -errno.ENOENT, syscall: 'open', path: device ?? '/dev' };
  return new V4l2Error(sentences.join(' '), { kind: 'not-found', ...details });
}

/** Several sensors may be able to reach one node of a board. The node then stands for those that need the fewest changes. */
function* atNode(scope: Scope, cameras: readonly FoundCamera[], path: string): Task<FoundCamera[]> {
  const isCapture = scope.kernel.node(path)?.type === 'video';
  const able = cameras.filter(({ nodes }) => nodes.includes(path));
  const matches = able.map((camera) => (isCapture ? { ...camera, only: path } : camera));
  const [first, second] = matches;
  if (!first?.isOnBoard || !second) return matches;
  return yield* MediaDevice.borrow(scope, first.path, function* (device) {
    const changes: number[] = [];
    for (const camera of matches) changes.push((yield* destinationsOf(device, camera))[0]?.changes ?? Infinity);
    return matches.filter((_, at) => changes[at] === Math.min(...changes));
  });
}

function* matchesOf(scope: Scope, { cameras, failures }: Census, device: string): Task<FoundCamera[]> {
  const byId = cameras.filter(({ id }) => id === device);
  if (byId.length > 0) return byId;
  const node = device.includes('/') ? scope.kernel.node(device) : undefined;
  const failure = node && failures.get(node.path);
  if (failure) throw failure;
  if (node?.type === 'media') return cameras.filter(({ media }) => media === node.path);
  if (node) return yield* atNode(scope, cameras, node.path);
  const namesOf = ({ name, split }: FoundCamera): string[] => (split ? [name, split.sensor.name] : [name]);
  const byName = cameras.filter((camera) => namesOf(camera).includes(device));
  const hasPart = (name: string): boolean => name.toLowerCase().includes(device.toLowerCase());
  return byName.length > 0 ? byName : cameras.filter((camera) => namesOf(camera).some(hasPart));
}

export function* chooseCamera(scope: Scope, census: Census, device: string | undefined): Task<FoundCamera> {
  checkAccess(census);
  let matches = device === undefined ? census.cameras.slice(0, 1) : yield* matchesOf(scope, census, device);
  if (device !== undefined && matches.length === 0) {
    const halves = census.cameras.flatMap(({ split }) => split?.sensor ?? []);
    matches = yield* matchesOf(scope, { ...census, cameras: halves }, device);
  }
  const [match, other] = matches;
  if (!match) throw notFound(census, device);
  if (!other) return match;
  throw new RangeError(`${show(device)} matches ${matches.length} cameras. Name one of: ${listOf(matches)}.`);
}
