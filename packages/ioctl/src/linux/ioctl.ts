import { errno } from '../generated/errno';
import { ioctls } from '../ioctls';
import type { Attachment } from '../kernel';
import { libc } from './libc';
import { mayBeUnplugging, settle } from './unplugging';

const { EINTR } = errno;
const DEQUEUE_EVENT = ioctls.VIDIOC_DQEVENT.request('x64') & 0xffff;
const is32Bit = process.arch === 'arm' || process.arch === 'ia32';

/** Writes each attachment's address into the memory that points to it. */
function link(bytes: Uint8Array, attachments: readonly Attachment[]): void {
  const data = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  for (const attachment of attachments) {
    const address = libc().koffi.address(attachment.bytes);
    // Where a 32-bit ABI keeps a pointer in a u64, the upper half stays zero.
    if (is32Bit) data.setUint32(attachment.at, Number(BigInt.asUintN(32, address)), true);
    else data.setBigUint64(attachment.at, address, true);
    if (attachment.attachments) link(attachment.bytes, attachment.attachments);
  }
}

interface Known {
  readonly argument?: Uint8Array;
  readonly address: bigint;
}

let previous: Uint8Array | undefined;
let latest: Known = { address: 0n };
let earlier = latest;

/**
 * koffi takes an address faster than it takes a buffer, and an enumeration sends the same buffers thousands of times.
 * Two are remembered, because a walk goes back and forth between its sizes and its intervals.
 */
function pointerTo(argument: Uint8Array): Uint8Array | bigint {
  if (argument === latest.argument) return latest.address;
  if (argument === earlier.argument) return earlier.address;
  if (argument === previous) [earlier, latest] = [latest, { argument, address: libc().koffi.address(argument) }];
  return (previous = argument);
}

export function ioctl(fd: number, request: number, argument: Uint8Array, attachments?: readonly Attachment[]): number {
  const c = libc();
  if (attachments) link(argument, attachments);
  for (;;) {
    if (c.ioctl(fd, request | 0, pointerTo(argument)) >= 0) return 0;
    const failure = c.koffi.errno();
    if (failure !== EINTR) return -failure;
  }
}

interface Job {
  readonly fd: number;
  readonly request: number;
  readonly argument: Uint8Array;
  readonly attachments: readonly Attachment[] | undefined;
  readonly done: (result: number) => void;
}

// koffi throws past 256 pending calls in a process, and other code may be using some of them.
const MAX_PENDING = 64;
// Holding a job also keeps its memory alive, which koffi does not do.
const pending = new Set<Job>();
const waiting: Job[] = [];

function start(job: Job): void {
  const c = libc();
  pending.add(job);
  c.ioctl.async(job.fd, job.request | 0, job.argument, (thrown: unknown, result) => {
    // errno is right only here, before anything else runs.
    const failure = thrown ? errno.EFAULT : result < 0 ? c.koffi.errno() : 0;
    if (failure === EINTR) return start(job);
    pending.delete(job);
    const next = waiting.shift();
    if (next) start(next);
    job.done(failure && -failure);
  });
}

function submit(job: Job): void {
  if (pending.size < MAX_PENDING) start(job);
  else waiting.push(job);
}

/** A node that is gone gives ENODEV for any request, even one of another kind of node. */
function askIfGone(fd: number, answer: (isGone: boolean) => void): void {
  const { VIDIOC_QUERYCAP: query } = ioctls;
  // Its layout is the same on every ABI.
  const [request, argument] = [query.request('x64'), query.struct.create('x64').bytes];
  submit({ fd, request, argument, attachments: undefined, done: (result) => answer(result === -errno.ENODEV) });
}

export function ioctlAsync(
  fd: number,
  request: number,
  argument: Uint8Array,
  attachments: readonly Attachment[] | undefined,
  done: (result: number) => void,
): void {
  if (attachments) link(argument, attachments);
  // Here ENOENT only says that no event is waiting.
  const isRoutine = (result: number): boolean => result === -errno.ENOENT && (request & 0xffff) === DEQUEUE_EVENT;
  const finish = (result: number): void =>
    result < 0 && !isRoutine(result) && mayBeUnplugging(fd, result)
      ? settle(result, (answer) => askIfGone(fd, answer), done)
      : done(result);
  submit({ fd, request, argument, attachments, done: finish });
}
