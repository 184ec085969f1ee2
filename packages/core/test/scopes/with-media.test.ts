import { fakeMedia, fakeSubdev, fakeVideoNode, vimc } from '@rx-v4l2/testing';
import { merge } from 'rxjs';
import { errorOf, like, marbles, now, one } from '../../../../test-support/observe';
import { bench, link, rig } from '../../../../test-support/rigs';
import { check, firstPlan, setUp } from '../support/pipelines';

describe('a media device', () => {
  it('changes only the enabled bit of a link', () => {
    const ends = link('a', 0, 'b', 0);
    const board = rig(
      fakeMedia({
        entities: [fakeSubdev({ name: 'a', pads: [{}] }), fakeVideoNode({ name: 'b' })],
        links: [{ ...ends, dynamic: true }],
      }),
    );
    now(board.media((media) => media.setLink({ ...ends, enabled: false })));
    expect(one(board.media((media) => media.topology())).links).toEqual([
      { ...ends, enabled: false, immutable: false, dynamic: true },
    ]);
  });

  it(
    'opens each node once, however many ask at the same time',
    marbles(({ flush }) => {
      const board = rig(vimc());
      board.kernel.script({ name: 'open', latency: 1 });
      board.media((media) => merge(media.pad('Scaler', 0).getFormat(), media.pad('Scaler', 1).getFormat())).subscribe();
      flush();
      expect(board.calls('open').map(({ path }) => path)).toEqual(['/dev/media0', '/dev/v4l-subdev5']);
      expect(board.calls('VIDIOC_SUBDEV_G_FMT')).toHaveLength(2);
    }),
  );

  it('lists the real entities for an unknown name, and says what kind an entity is', () => {
    expect(errorOf(rig(vimc()).media((media) => media.pad('Scalar', 0).codes())).message).toMatch(
      /no entity "Scalar".*"Scaler"/,
    );
    expect(errorOf(rig(vimc()).media((media) => media.videoNode('Scaler').codes())).message).toContain(
      'is a sub-device: use subdev() or pad()',
    );
  });
});

it("takes a node's path, or a link to it, for an entity's name", () => {
  const board = rig(vimc());
  const { node } = board.kernel;
  board.kernel.node = (path) => node.call(board.kernel, path === '/dev/v4l/by-path/camera' ? '/dev/video2' : path);
  const to = '/dev/v4l/by-path/camera';
  expect(one(setUp(board, { from: '/dev/v4l-subdev1', to, constraints: {} })).path).toEqual([
    'Sensor B',
    'Debayer B',
    'Scaler',
    'RGB/YUV Capture',
  ]);
  expect([
    check(board, to),
    firstPlan(board, { to: { entity: '/dev/v4l-subdev5', pad: 1 }, constraints: {} }).path.at(-1),
  ]).toEqual([[], 'Scaler']);
  const ends = link('/dev/v4l-subdev3', 1, '/dev/v4l-subdev5', 0);
  expect(one(board.media((media) => media.setLink({ ...ends, enabled: false }))).sink.entity).toBe('Scaler');
  expect(one(board.media((media) => media.pad('/dev/v4l-subdev5', 0).getFormat())).code).toBe('RGB888_1X24');
  expect(errorOf(board.media((media) => media.videoNode('/dev/video9').info())).message).toContain(
    'no entity "/dev/video9"',
  );
});

describe("on a vendor's kernel", () => {
  it('a routing table that cannot be read leaves stream 0', () => {
    const { kernel, media } = rig(bench());
    kernel.script({ name: 'VIDIOC_SUBDEV_G_ROUTING', error: 'ENOTTY' });
    const [router] = one(media((device) => device.inspect())).entities;
    expect([router.routes, router.pads[2].streams]).toEqual([
      undefined,
      [like({ stream: 0, format: like({ width: 640 }) })],
    ]);
  });
});
