// Turns what v4l2-ctl printed into fake device nodes. Several runs of it may be about one node.
import { constants } from '@rx-v4l2/ioctl';
import type { FakeControl, FakeDevice, FakeMedia, FakeSubdev, FakeVideoNode } from '../declare/types';
import { LoadError } from '../files/load-error';
import type { PrintedControl } from './controls';
import type { FormatList } from './formats';
import { MAX_CONTROLS, TOO_MANY_CONTROLS, type Report } from './reports';

/** `V4L2_CID_PRIVATE_BASE`. No standard control has an id from here on, so a made-up one cannot pass for it. */
const FIRST_STAND_IN = 0x08000000;

const roles: Record<string, FakeVideoNode['role']> = {
  'Video Capture': 'capture',
  'Video Output': 'output',
  'Metadata Capture': 'metadata',
  'Metadata Output': 'metadata',
};

/** Whether both values are known and the same. It is `undefined` if one of them is not known. */
const compare = <T>(a: T | undefined, b: T | undefined): boolean | undefined =>
  a && b && JSON.stringify(a) === JSON.stringify(b);

const valuesOf = ({ controls }: Report): string | undefined =>
  controls.map(({ name, value }) => `${name}=${value}`).join() || undefined;

const isSubdev = ({ path }: Report): boolean => Boolean(path?.includes('subdev'));

function isSameNode(earlier: Report, later: Report, isAdjacent: boolean): boolean {
  const clues = [compare(earlier.path, later.path), compare(earlier.identity, later.identity)];
  const repeatsList = later.lists.some(({ queue }) => earlier.lists.some((list) => list.queue === queue));
  if (clues.includes(false) || repeatsList) return false;
  if (clues.includes(true)) return true;
  // With nothing to go by, a report may only add to the one before it, as `--all` adds controls to a list of formats.
  if (!isAdjacent || (earlier.lists.length > 0 && later.lists.length > 0)) return false;
  const both = [earlier, later];
  if (both.some(isSubdev) && both.some(({ lists }) => lists.length > 0)) return false;
  return compare(valuesOf(earlier), valuesOf(later)) !== false;
}

/** The later listing has the newer values. Only `-L` and `--all` have menus, so those are kept from either. */
function mergeControls(earlier: readonly PrintedControl[], later: readonly PrintedControl[]): PrintedControl[] {
  const merged = new Map<number | string, PrintedControl>();
  for (const control of [...earlier, ...later]) {
    const key = control.id ?? control.name;
    merged.set(key, { ...merged.get(key), ...control });
  }
  if (merged.size > MAX_CONTROLS) throw new LoadError(TOO_MANY_CONTROLS);
  return [...merged.values()];
}

function mergeReports(reports: readonly Report[]): Report[] {
  const nodes: Report[] = [];
  for (const report of reports.filter((one) => one.identity ?? one.lists.length + one.controls.length > 0)) {
    const index = nodes.findLastIndex((node, at) => isSameNode(node, report, at === nodes.length - 1));
    const node = nodes[index];
    if (!node) nodes.push(report);
    else {
      nodes[index] = {
        path: node.path ?? report.path,
        identity: node.identity ?? report.identity,
        lists: [...node.lists, ...report.lists],
        controls: mergeControls(node.controls, report.controls),
      };
    }
  }
  return nodes;
}

function controlsOf({ controls }: Report): Pick<FakeVideoNode, 'controls' | 'events'> {
  const withIds = controls.map((control, index): FakeControl => ({ id: FIRST_STAND_IN + index, ...control }));
  return controls.length > 0 ? { controls: withIds, events: ['control'] } : { events: [] };
}

function videoNode(report: Report, list: FormatList | undefined): FakeVideoNode {
  const { card = '', driver = '', busInfo = '', version = '0.0.0', capabilities } = report.identity ?? {};
  const has = (bits: number): boolean => Boolean(Number(capabilities) & bits);
  const { V4L2_CAP_VIDEO_M2M: M2M, V4L2_CAP_VIDEO_M2M_MPLANE: M2M_MPLANE } = constants;
  const stated = has(constants.V4L2_CAP_VIDEO_OUTPUT | constants.V4L2_CAP_VIDEO_OUTPUT_MPLANE) ? 'output' : 'capture';
  const role = list ? (roles[list.queue] ?? 'other') : stated;
  return {
    type: 'video',
    ...{ name: card, card, driver, busInfo, version },
    role: role === 'capture' && has(M2M | M2M_MPLANE) ? 'memory-to-memory' : role,
    multiPlanar:
      list?.multiPlanar ??
      has(M2M_MPLANE | constants.V4L2_CAP_VIDEO_CAPTURE_MPLANE | constants.V4L2_CAP_VIDEO_OUTPUT_MPLANE),
    ...(list && { formats: list.formats }),
    format: null,
    ...controlsOf(report),
  };
}

/** A codec takes pictures in through its output queue and gives them back through its capture queue, on one node. */
function nodesWithFormats(report: Report): FakeVideoNode[] {
  const lists = report.lists.filter(({ formats }) => formats.length > 0);
  const [capture, output] = ['Video Capture', 'Video Output'].map((name) => lists.find(({ queue }) => queue === name));
  const isCodec = capture && capture.multiPlanar === output?.multiPlanar;
  return lists.flatMap((list): FakeVideoNode | [] => {
    const node = videoNode(report, list);
    if (isCodec && list === capture) return { ...node, role: 'memory-to-memory', outputFormats: output.formats };
    return isCodec && list === output ? [] : node;
  });
}

const nodeWithoutFormats = (report: Report): FakeSubdev | FakeVideoNode =>
  isSubdev(report)
    ? { type: 'subdev', name: '', pads: [{ format: null }], ...controlsOf(report) }
    : videoNode(report, undefined);

type FakeEntity = FakeMedia['entities'][number];

/** Whether a report is about this entity. With no path to go by, `--all` still names the entity and its device. */
function isAbout({ path, identity }: Report, entity: FakeEntity, topology: FakeMedia): boolean {
  if (!entity.path) return false;
  if (path !== undefined) return path === entity.path;
  return Number(identity?.entityId) === entity.id && identity?.busInfo === topology.busInfo;
}

/** An entity with what v4l2-ctl said of its node, or `undefined` if that does not fit it. */
function withReport(entity: FakeEntity, report: Report): FakeEntity | undefined {
  const [node, ...others] = nodesWithFormats(report);
  if (!node) return report.controls.length > 0 ? { ...entity, ...controlsOf(report) } : undefined;
  if (entity.type !== 'video' || others.length > 0) return undefined;
  // A topology prints a node for metadata as it does one for pictures.
  const isSameRole = node.role === entity.role || node.role === 'metadata';
  return isSameRole ? { ...entity, ...node, name: entity.name } : undefined;
}

function checkNotEmpty(nodes: readonly Report[]): void {
  const [emptyList] = nodes.flatMap(({ lists }) => lists);
  if (!emptyList) return;
  throw new LoadError(
    'It lists no formats. Either the dump is cut short, or it is of a node that carries no pictures, such as the second node of a webcam.',
    { line: emptyList.line },
  );
}

/**
 * The devices of a text: its topologies, then the nodes that list formats, then those that list only controls. Formats
 * and controls of a node that is in a topology go to its entity there instead.
 */
export function assembleDevices(topologies: readonly FakeMedia[], reports: readonly Report[]): FakeDevice[] {
  const nodes = mergeReports(reports);
  if (topologies.length === 0 && nodes.flatMap(nodesWithFormats).length === 0) checkNotEmpty(nodes);

  const adopted = new Set<Report>();
  function adopt(entity: FakeEntity, topology: FakeMedia): FakeEntity {
    const report = nodes.findLast((node) => isAbout(node, entity, topology));
    const joined = report && withReport(entity, report);
    if (joined) adopted.add(report);
    return joined ?? entity;
  }
  const media = topologies.map((topology) => ({
    ...topology,
    entities: topology.entities.map((entity) => adopt(entity, topology)),
  }));

  const apart = nodes.filter((report) => !adopted.has(report));
  const bare = apart.filter((report) => report.controls.length > 0 && nodesWithFormats(report).length === 0);
  return [...media, ...apart.flatMap(nodesWithFormats), ...bare.map(nodeWithoutFormats)];
}
