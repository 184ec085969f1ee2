import { ioctls } from '@rx-v4l2/ioctl';

/**
 * A kernel whose answers pass through `bend(name, argument, result, attachments)`, which may change the argument and may
 * give another result. `more` replaces other members.
 */
export function bent(kernel, bend, more) {
  const byRequest = new Map(Object.values(ioctls).map((ioctl) => [ioctl.request(kernel.abi), ioctl]));
  const answer = (request, bytes, result, attachments) => {
    const { name, struct } = byRequest.get(request);
    return bend(name, struct.view(kernel.abi, bytes), result, attachments) ?? result;
  };
  const plain = ['open', 'close', 'mmap', 'poll', 'mmapOutput', 'pollOutput', 'nodes', 'node', 'watch', 'timer'];
  return {
    abi: kernel.abi,
    ...Object.fromEntries(plain.map((name) => [name, kernel[name].bind(kernel)])),
    ioctl: (fd, request, bytes, attachments) =>
      answer(request, bytes, kernel.ioctl(fd, request, bytes, attachments), attachments),
    ioctlAsync: (fd, request, bytes, attachments, done) =>
      kernel.ioctlAsync(fd, request, bytes, attachments, (result) => done(answer(request, bytes, result, attachments))),
    ...more,
  };
}
