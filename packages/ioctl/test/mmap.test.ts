import { errno } from '../src/generated/errno';
import { libc } from '../src/linux/libc';
import { mmap } from '../src/linux/mmap';

jest.mock('../src/linux/libc', () => ({ libc: jest.fn() }));

it('maps for writing too where the driver takes nothing less', () => {
  const protections = [];
  libc.mockReturnValue({
    koffi: { errno: () => errno.EINVAL },
    mmap: (_address, _length, protection) => (protections.push(protection), protection === 3 ? 4096n : -1n),
    memcpy: (to) => to.fill(7),
  });
  expect([[...mmap(3, 0, 16).copy(0, 2)], protections]).toEqual([
    [7, 7],
    [1, 3],
  ]);
});
