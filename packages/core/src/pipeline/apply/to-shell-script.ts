import type { Format } from '@rx-v4l2/ioctl';
import type { PadAddress } from '../../media/topology';
import { readConstraints, type Constraints } from '../../negotiation/constraints';
import { oneOf, record } from '../../values/arguments';
import { describeFormat, printable, quote, showRectangle, showSize } from '../../values/text';
import { TV_STANDARDS, type TvStandard } from '../../values/tv-standard';
import type { Settings } from '../../values/types';
import { assumedIn, showBlind } from '../plan/assumed';
import type { Plan, PlanStep } from '../plan/plan';
import { checkPlan } from './check-plan';
import {
  colorimetry,
  confirmPixelFormat,
  followSignal,
  isRaw,
  reachInterval,
  restoreSrgb,
  setBlanking,
  setNodeFormat,
  setNodeRate,
  setNodeSelection,
  setPad,
  shellWord,
} from './v4l2-ctl';

/** The settings of one video node or one pad, for {@link toShellScript} to write as a script. */
export interface NodeSetup {
  /** The path of the video node or sub-device. */
  readonly device: string;
  /** The pad's index. Give it for a sub-device, and leave it out for a video node. */
  readonly pad?: number;
  /** The stream's number on that pad; 0 unless given. */
  readonly stream?: number;
  /** Whether to set the capture side of a video node or its output side; `'capture'` unless given. */
  readonly queue?: 'capture' | 'output';
  /** The format and frame rate to set, such as the result of {@link negotiate}. */
  readonly settings: Settings;
  /**
   * The frame rate for a raw sensor, which has no frame interval to set. The script reaches it by adjusting the pause
   * between frames (the vertical blanking). It is used only for a pad whose `settings` have no `interval`.
   */
  readonly frameRate?: Constraints['frameRate'];
}

/** media-ctl's own grammar has two kinds of quotes and no escapes. */
function entityName(name: string): string {
  const mark = ['"', "'"].find((candidate) => !name.includes(candidate));
  if (!mark || printable(name) !== name) throw new RangeError(`media-ctl has no way to name the entity ${quote(name)}`);
  return `${mark}${name}${mark}`;
}

const padName = (at: PadAddress & { stream?: number }): string =>
  `${entityName(at.entity)}:${at.pad}${at.stream ? `/${at.stream}` : ''}`;

/** Looked up when the script runs, because node numbers move between boots. */
const nodeOf = (entity: string): string =>
  `"$(media-ctl -d "$media" -e ${shellWord(entityName(entity).slice(1, -1))})"`;

function padFormat(format: Format, interval = ''): string {
  const field = format.field === 'any' ? [] : [`field:${format.field}`];
  return [`fmt:${format.code}/${showSize(format)}${interval}`, ...field, ...colorimetry(format, ':')].join(' ');
}

function commands(step: PlanStep, plan: Plan): string[] {
  const mediaCtl = (option: string, value: string): string[] => [`media-ctl -d "$media" ${option} ${shellWord(value)}`];
  switch (step.type) {
    case 'link': {
      const link = (sink: PadAddress, enabled: boolean): string =>
        mediaCtl('-l', `${padName(step.source)} -> ${padName(sink)} [${Number(enabled)}]`).join();
      const own = link(step.sink, step.enabled);
      if (!step.displaces) return [own];
      // A source pad that takes one link at a time refuses a second.
      return [
        `${own} >/dev/null 2>&1 || {`,
        ...step.displaces.map((sink) => `  ${link(sink, false)}`),
        `  ${own}`,
        '}',
      ];
    }
    case 'input':
      return [`v4l2-ctl -d ${nodeOf(step.entity)} --set-input=${Number(step.index)}`];
    case 'dv-timings':
      return followSignal(nodeOf(step.entity), step.timings);
    case 'tv-standard':
      return [setStandard(nodeOf(step.entity), step.standard)];
    case 'routes': {
      const routes = step.routes.map(
        (r) => `${r.sinkPad}/${r.sinkStream} -> ${r.sourcePad}/${r.sourceStream} [${Number(r.active)}]`,
      );
      return mediaCtl('-R', `${entityName(step.entity)} [${routes.join(', ')}]`);
    }
    case 'pad-format':
      if (step.follows) return [];
      // media-ctl takes a code only by its name, and a vendor's code has none.
      if (step.format.code.startsWith('0x')) return setPad(nodeOf(step.entity), step, step.format);
      return mediaCtl('-V', `${padName(step)} [${padFormat(step.format)}]`);
    case 'selection':
      if (plan.steps.some((other) => other.type === 'node-format' && other.entity === step.entity))
        return [setNodeSelection(nodeOf(step.entity), step.target, step.rectangle)];
      return mediaCtl('-V', `${padName(step)} [${step.target}:${showRectangle(step.rectangle)}]`);
    case 'node-format':
      return [
        setNodeFormat(nodeOf(step.entity), step.format),
        ...(plan.assumed ? confirmPixelFormat(nodeOf(step.entity), step.format) : []),
        ...restoreSrgb(nodeOf(step.entity), step.format),
      ];
    case 'rate': {
      const { interval, entity, via } = step;
      const sensor = plan.steps.findLast(
        (other) => other.type === 'pad-format' && other.entity === entity && other.pad === step.pad,
      );
      const format = sensor && 'format' in sensor ? sensor.format : plan.result;
      if (via === 'blanking') return setBlanking(nodeOf(entity), format, readConstraints(plan.constraints).frameRate);
      if (!interval) return [];
      if (via === 'node') return [setNodeRate(nodeOf(entity), interval)];
      const at = (numerator: number): string[] =>
        mediaCtl('-V', `${padName(step)} [${padFormat(format, `@${numerator}/${Number(interval.denominator)}`)}]`);
      // Some drivers go on reporting the rate of an earlier size unless the rate changes, so half of it is set first.
      const set = [...at(2 * interval.numerator), ...at(Number(interval.numerator))];
      return isRaw(format) ? [...set, ...reachInterval(nodeOf(entity), step, format, interval, 'true')] : set;
    }
  }
}

function setStandard(node: string, standard: TvStandard): string {
  const name = oneOf('A TV standard', standard, TV_STANDARDS).toLowerCase();
  // v4l2-ctl has no word for this one, but takes its place in the driver's list.
  const place = `"$(v4l2-ctl -d ${node} --list-standards | awk '/Index/ { at = $NF } /NTSC-443/ { print at }')"`;
  return `v4l2-ctl -d ${node} --set-standard=${standard === 'NTSC-443' ? place : name}`;
}

function script(title: string, variable: string, device: string, lines: readonly string[]): string {
  const head = [
    '#!/bin/sh',
    `# ${printable(title)}`,
    'set -eu',
    `${variable}=${shellWord(device)}`,
    `${variable}=\${1:-$${variable}}`,
  ];
  return [...head, '', ...lines, ''].join('\n');
}

function nodeScript({ device, pad, stream = 0, queue, settings, frameRate }: NodeSetup): string {
  const { interval } = settings;
  const lines =
    pad === undefined
      ? [setNodeFormat('"$node"', settings, queue), ...(interval ? [setNodeRate('"$node"', interval, queue)] : [])]
      : [
          ...setPad('"$node"', { pad, stream }, settings),
          ...(interval ? [] : setBlanking('"$node"', settings, readConstraints({ frameRate }).frameRate)),
        ];
  return script(describeFormat(settings), 'node', device, lines);
}

/**
 * Writes a plan, or one node's settings, as a POSIX shell script of `media-ctl` and `v4l2-ctl` commands, to set up a
 * board that has no Node.js. The script takes one optional argument, the device's path. Unlike {@link applyPlan}, it
 * undoes nothing if a command fails: it just stops.
 *
 * @example
 * ```ts
 * import { planPipeline, toShellScript, withMedia } from '@rx-v4l2/core';
 * import { first } from 'rxjs';
 *
 * withMedia('/dev/media0', (media) => planPipeline(media, { to: 'Raw Capture 0', constraints: {} }).pipe(first())).subscribe(
 *   (plan) => console.log(toShellScript(plan)),
 * );
 * ```
 */
export function toShellScript(plan: Plan | NodeSetup): string {
  record('A plan', plan);
  if ('settings' in plan) return nodeScript(plan);
  checkPlan(undefined, plan);
  const guessed = assumedIn(plan.steps);
  const usesStreams = plan.steps.some((step) => step.type === 'routes' || ('stream' in step && step.stream > 0));
  return script(`${plan.path.join(' -> ')}: ${describeFormat(plan.result)}`, 'media', plan.device, [
    ...(usesStreams ? ['# Routes and streams need a media-ctl that has the -R option.'] : []),
    ...(guessed.length > 0 ? [`# ${printable(showBlind(guessed))}, so the settings for that are assumed.`] : []),
    ...plan.steps.flatMap((step) => (step.running ? [] : commands(step, plan))),
  ]);
}
