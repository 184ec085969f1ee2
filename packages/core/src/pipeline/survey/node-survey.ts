import { codeValue, type Code, type Format } from '@rx-v4l2/ioctl';
import { collect } from '../../device/list';
import type { NodePort } from '../../device/node-port';
import { pixelFormatsFor } from '../../formats/bus-to-pixel';
import { recoded } from '../../formats/colorimetry';
import { canConvert } from '../../formats/physics';
import { familyOf, traitsOf } from '../../formats/traits';
import type { Wishes } from '../../negotiation/constraints';
import { coarserFits } from '../../negotiation/fit-size';
import { unmetBySize } from '../../negotiation/fitness';
import { completeFormat } from '../../negotiation/proposal';
import { Memo } from '../../runtime/memo';
import { ifAccepted } from '../../runtime/optional';
import type { Task } from '../../runtime/task';
import { pictureOf, sameSize, sizeOf } from '../../values/agreement';
import type { Size } from '../../values/types';
import type { Tool } from './abilities';
import { tryFormat } from './trial';

/** Finds out what a capture node can store, and never asks the same thing twice. */
export class NodeSurvey {
  private readonly lists = new Memo<Code[]>();
  private readonly trials = new Memo<Format | undefined>();
  private readonly toolLists = new Memo<Tool[]>();
  private readonly codes = new Memo<Code | undefined>();
  private readonly bases = new Memo<Format>();

  constructor(readonly port: NodePort) {}

  /**
   * Whether the node can crop and scale. A video node's rectangles cannot be tried without being applied, so this goes
   * only by whether they can be read.
   */
  tools(): Task<Tool[]> {
    const { port } = this;
    return this.toolLists.get('', function* () {
      if (!(yield* ifAccepted(port.getSelection('crop')))) return [];
      return (yield* ifAccepted(port.getSelection('compose'))) ? ['node-crop', 'node-scale'] : ['node-crop'];
    });
  }

  /** The pixel formats in which the node says, or a table shows, that it can store a bus code. The plainest come first. */
  *pixelFormats(bus: Code): Task<Code[]> {
    const { mediaCentric } = this.port.info;
    const plain = pixelFormatsFor(bus);
    const listed = yield* this.listed(mediaCentric ? bus : undefined);
    // Some nodes list only the format that they are set to. A trial will tell whether they take another.
    if (!mediaCentric && listed.length <= 1) return plain;
    const converted = mediaCentric ? listed.filter((code) => canConvert(bus, code)) : [];
    return [...new Set([...plain.filter((code) => listed.includes(code)), ...converted])];
  }

  /**
   * The pixel formats that a node that is not media-centric converts a bus code to.
   *
   * Such a node gives one list of formats for all bus codes. If it lists RGB, that may be a conversion, or only the way
   * in which it stores an RGB bus code. So a format counts as a conversion only if no code of its family is among those
   * that could arrive, `possible`. Planar YUV counts for a YUV code anyway, since no bus carries separate planes.
   */
  *conversions(bus: Code, possible: readonly Code[] | undefined): Task<Code[]> {
    if (this.port.info.mediaCentric || familyOf(bus) === 'unknown') return [];
    const from = traitsOf(bus);
    const arriving = new Set(possible?.map(familyOf));
    return (yield* this.listed()).filter((code) => {
      const to = traitsOf(code);
      if (to.isPlanar && from.family === 'yuv') return to.cell[0] >= from.cell[0] && to.cell[1] >= from.cell[1];
      const isColour = to.family === 'yuv' || to.family === 'rgb';
      return possible !== undefined && isColour && canConvert(bus, code) && !arriving.has(to.family);
    });
  }

  /** The size nearest to this one that the node stores a code at, within the wishes if it can be. */
  *fit(code: Code, size: Size, wishes: Wishes): Task<Size | undefined> {
    const first = yield* this.trySize(code, size);
    if (first?.code !== code) return undefined;
    if (sameSize(first, size) || (yield* this.ignoresSize(code))) return size;
    for (const coarser of unmetBySize(first, wishes) ? coarserFits(undefined, wishes, size) : []) {
      const answer = yield* this.trySize(code, coarser);
      if (answer && !unmetBySize(answer, wishes)) return sizeOf(answer);
    }
    return sizeOf(first);
  }

  /** The format with which the node stores a picture as `code`, if it can. */
  *store(picture: Format, code: Code): Task<Format | undefined> {
    const request = recoded(pictureOf(picture), code);
    const answer = yield* this.trial(request);
    if (answer?.code !== code) return undefined;
    return sameSize(answer, picture) ? answer : (yield* this.ignoresSize(code)) ? request : undefined;
  }

  *listsAny(codes: readonly Code[]): Task<boolean> {
    return this.port.info.mediaCentric ? codes.length > 0 : (yield* this.listed()).some((code) => codes.includes(code));
  }

  /** Absent if the node has no format that can be read. */
  currentCode(): Task<Code | undefined> {
    const { port } = this;
    return this.codes.get('', function* () {
      return (yield* ifAccepted(port.getFormat()))?.code;
    });
  }

  private listed(bus?: Code): Task<Code[]> {
    const { port } = this;
    return this.lists.get(bus ?? '', function* () {
      return (yield* collect(port.codes('try', true), codeValue(bus ?? 0))).map(({ code }) => code);
    });
  }

  private *trySize(code: Code, size: Size): Task<Format | undefined> {
    const base = yield* this.bases.get('', () => completeFormat(this.port, { code, ...size }));
    return yield* this.trial({ ...base, code, ...sizeOf(size) });
  }

  /**
   * Tries a format. A driver may accept one whose size in bytes it cannot work out, and then fail to allocate buffers
   * for it. It answers with a `sizeImage` of 0, so that counts as a refusal.
   */
  private *trial(request: Format): Task<Format | undefined> {
    const answer = yield* this.trials.get(request, () => tryFormat(this.port, request));
    return answer?.planes?.[0]?.sizeImage === 0 ? undefined : answer;
  }

  /** Some nodes answer every trial with the active size of the pad before them, so a trial says nothing of their limits. */
  private *ignoresSize(code: Code): Task<boolean> {
    const small = yield* this.trySize(code, { width: 320, height: 240 });
    const large = yield* this.trySize(code, { width: 1920, height: 1080 });
    return small !== undefined && large !== undefined && sameSize(small, large);
  }
}
