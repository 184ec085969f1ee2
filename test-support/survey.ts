import { devices, withMedia, withSubdev, withVideoNode } from '@rx-v4l2/core';
import { all, last } from './observe';

const outcome = (source) => all(source).catch(({ kind, stack }) => kind ?? stack);

async function surveyTarget(target) {
  const codes = await outcome(target.codes());
  const lists = [];
  for (const { code } of Array.isArray(codes) ? codes : []) {
    const sizes = await outcome(target.frameSizes(code));
    lists.push(sizes);
    for (const size of Array.isArray(sizes) ? sizes : []) {
      if (size.type === 'discrete')
        lists.push(await outcome(target.frameIntervals({ code, width: size.width, height: size.height })));
    }
  }
  return {
    codes,
    lists,
    modes: await outcome(target.modes()),
    format: await outcome(target.getFormat()),
    interval: await outcome(target.getFrameInterval()),
  };
}

async function surveyNode(node) {
  const controls = [];
  for (const control of await all(node.controls())) {
    const menu = control.type.endsWith('menu') && (await outcome(node.controlMenu(control.id)));
    controls.push({
      control,
      menu,
      value: !control.flags.includes('volatile') && (await outcome(node.getControl(control.id))),
    });
  }
  // A fake has no patch level.
  return { info: { ...(await last(node.info())), version: undefined }, controls };
}

/** All that a node tells without being changed, to compare a fake or a snapshot with what it stands for. */
export function survey(path, type, kernel) {
  if (type === 'video')
    return last(
      withVideoNode(path, async (video) => ({ ...(await surveyNode(video)), ...(await surveyTarget(video)) }), {
        kernel,
      }),
    );
  return last(
    withSubdev(
      path,
      async (subdev) => {
        const pads = [];
        for (const [index, stream] of [
          [0, 0],
          [1, 0],
          [2, 0],
          [2, 1],
        ])
          pads.push(await surveyTarget(subdev.pad(index, { stream })));
        return { ...(await surveyNode(subdev)), pads };
      },
      { kernel },
    ),
  );
}

/** The same for a media device, with node numbers left out. */
export async function surveyMedia(path, kernel) {
  const { info, entities, links } = await last(withMedia(path, (media) => media.inspect(), { kernel }));
  const roles = new Map((await all(devices({ kernel }))).map((device) => [device.path, device.role]));
  const nodes = [];
  for (const { path: node, type } of entities)
    if (node && roles.get(node) !== 'metadata') nodes.push(await survey(node, type, kernel));
  return {
    info: { ...info, version: undefined },
    entities: entities.map((entity) => ({ ...entity, path: Boolean(entity.path) })),
    links,
    nodes,
  };
}
