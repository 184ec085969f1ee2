// Ways to spoil a pipeline that a plan has just set up. `variant` picks another place or value, for a second round.
import { last } from '../../../test-support/observe';

const padSteps = (plan) => plan.steps.filter(({ type, side }) => type === 'pad-format' && !side);
const nodeOf = (device, plan) => device.videoNode(plan.path.at(-1));

function changePad(device, { entity, pad, stream, format }, change) {
  return last(device.pad(entity, pad, { stream }).setFormat({ ...format, ...change }));
}

function changeNode(device, plan, change) {
  return last(nodeOf(device, plan).setFormat({ ...plan.result, planes: undefined, ...change }));
}

export const faults = [
  async function nothing() {},
  function sensorSize(device, plan) {
    const [sensor] = padSteps(plan);
    return changePad(
      device,
      sensor,
      sensor.format.width === 1920 ? { width: 640, height: 480 } : { width: 1920, height: 1080 },
    );
  },
  function sinkSize(device, plan, variant) {
    const step = padSteps(plan).at(variant ? -2 : 1);
    return changePad(device, step, { height: step.format.height + 16 });
  },
  function outputCode(device, plan, variant) {
    const [, sink, output] = padSteps(plan);
    // A pad that only follows its sink refuses to be set.
    return changePad(device, output.follows ? sink : output, { code: variant ? 'JPEG_1X8' : 'SGBRG8_1X8' });
  },
  function nodeSize(device, plan, variant) {
    return changeNode(device, plan, variant ? { width: plan.result.width - 2 } : { height: plan.result.height + 32 });
  },
  function nodeCode(device, plan, variant) {
    return changeNode(device, plan, { code: variant ? 'GBRG' : plan.result.code === 'YUYV' ? 'UYVY' : 'YUYV' });
  },
  async function fieldOrLink(device, plan, variant) {
    const link = plan.steps.findLast(({ type, enabled }) => type === 'link' && enabled);
    if (!link || !variant) return changeNode(device, plan, { field: 'interlaced' });
    return last(device.setLink({ source: link.source, sink: link.sink, enabled: false }));
  },
];
