import { codeValue, type Code, type Format } from '@rx-v4l2/ioctl';
import { walk } from '../../device/list';
import type { NodePort } from '../../device/node-port';
import { pixelFormatsFor } from '../../formats/bus-to-pixel';
import { keptColorimetry, recoded, UNSTATED } from '../../formats/colorimetry';
import { canConvert, differsInOrderAlone } from '../../formats/physics';
import { familyOf, traitsOf } from '../../formats/traits';
import type { Wishes } from '../../negotiation/constraints';
import { coarserFits, USUAL_SIZE } from '../../negotiation/fit-size';
import { unmetBySize } from '../../negotiation/fitness';
import { Memo } from '../../runtime/memo';
import { ifAccepted } from '../../runtime/optional';
import type { Task } from '../../runtime/task';
import { pictureOf, sameSize, sizeOf } from '../../values/agreement';
import type { Size } from '../../values/types';
import type { Resizer } from './abilities';
import { tryFormat } from './trial';
import { trustOf } from './trust';

/** Finds out what a capture node can store, and never asks the same thing twice. */
export class NodeSurvey {
  /** Its trials have been found to show nothing, so it is taken to store what it lists, at any size. */
  isBlind = false;
  private hasNoList = false;
  private readonly lists = new Memo<Code[]>();
  private readonly trials = new Memo<Format | undefined>();
  private readonly resizerLists = new Memo<Resizer[]>();
  private readonly formats = new Memo<Format | undefined>();

  constructor(readonly port: NodePort) {}

  /**
   * Whether the node can crop and scale. A video node's rectangles cannot be tried without being applied, so this goes
   * only by whether they can be read.
   */
  resizers(): Task<Resizer[]> {
    const { port } = this;
    return this.resizerLists.get('', function* () {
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
    if (this.hasNoList) return plain;
    const converted = mediaCentric ? listed.filter((code) => canConvert(bus, code)) : [];
    return [...new Set([...plain.filter((code) => listed.includes(code)), ...converted])];
  }

  /**
   * The pixel formats that a node that is not media-centric converts a bus code to.
   *
   * Such a node gives one list of formats for all bus codes. If it lists RGB, that may be a conversion, or only the way
   * in which it stores an RGB bus code. So a format counts as a conversion only if no code of its family is among those
   * that could arrive, `possible`. Planar YUV counts for a YUV code anyway, since no bus carries separate planes. Packed
   * YUV in another order counts if the node lists no plainer way, and no code that could arrive is in that order.
   */
  *conversions(bus: Code, possible: readonly Code[] | undefined): Task<Code[]> {
    if (this.port.info.mediaCentric || familyOf(bus) === 'unknown') return [];
    const from = traitsOf(bus);
    const arriving = new Set(possible?.map(familyOf));
    const plain = new Set(possible?.flatMap(pixelFormatsFor));
    const mayReorder = possible !== undefined && !(yield* this.listsAny(pixelFormatsFor(bus)));
    return (yield* this.offered(bus)).filter((code) => {
      const to = traitsOf(code);
      if (differsInOrderAlone(bus, code)) return mayReorder && !plain.has(code);
      if (to.isPlanar && from.family === 'yuv') return to.cell[0] >= from.cell[0] && to.cell[1] >= from.cell[1];
      const isColour = to.family === 'yuv' || to.family === 'rgb';
      return possible !== undefined && isColour && canConvert(bus, code) && !arriving.has(to.family);
    });
  }

  /** The size nearest to this one that the node stores a code at, within the wishes if it can be. */
  *fit(code: Code, size: Size, wishes: Wishes): Task<Size | undefined> {
    const first = yield* this.trySize(code, size);
    if (first?.code !== code) return undefined;
    if (sameSize(first, size)) return size;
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
    return answer?.code === code && sameSize(answer, picture) ? answer : undefined;
  }

  /** Whether it can put alternate fields together. A node that gives any field order back is not believed. */
  *weaves(picture: Format, code: Code): Task<boolean> {
    const fieldFor = (field: Format['field']): Task<Format | undefined> =>
      this.trial({ ...recoded(picture, code), field });
    if ((yield* fieldFor('interlaced'))?.field !== 'interlaced') return false;
    return !(yield* fieldFor('0x7f'))?.field.startsWith('0x');
  }

  *listsAny(codes: readonly Code[]): Task<boolean> {
    return this.port.info.mediaCentric ? codes.length > 0 : (yield* this.listed()).some((code) => codes.includes(code));
  }

  /** Absent if the node has no format that can be read. */
  *currentCode(): Task<Code | undefined> {
    return (yield* this.active())?.code;
  }

  private active(): Task<Format | undefined> {
    return this.formats.get('', () => ifAccepted(this.port.getFormat()));
  }

  /** A node that lists only its present format shows another by what it gives in place of one that it lacks. */
  private *offered(bus: Code): Task<Code[]> {
    const listed = yield* this.listed();
    const [plain] = pixelFormatsFor(bus);
    const answer = plain && listed.length === 1 ? yield* this.trySize(plain, USUAL_SIZE) : undefined;
    return answer && answer.code !== plain ? [...new Set([...listed, answer.code])] : listed;
  }

  private *mayTake(code: Code): Task<boolean> {
    const listed = yield* this.listed();
    return listed.length <= 1 || listed.includes(code);
  }

  private listed(bus?: Code): Task<Code[]> {
    return this.lists.get(bus ?? '', () => this.list(bus));
  }

  private *list(bus: Code | undefined): Task<Code[]> {
    const codes: Code[] = [];
    const end = yield* walk(this.port.codes('try', true), codeValue(bus ?? 0), ({ code }) => void codes.push(code));
    this.hasNoList = end === 'unsupported';
    return codes;
  }

  private *trySize(code: Code, size: Size): Task<Format | undefined> {
    const active = yield* this.active();
    const colours = active ? keptColorimetry(active, code) : UNSTATED;
    return yield* this.trial({ code, ...sizeOf(size), field: active?.field ?? 'any', ...colours });
  }

  /**
   * Tries a format. A driver may accept one whose size in bytes it cannot work out, and then fail to allocate buffers
   * for it. It answers with a `sizeImage` of 0, so that counts as a refusal. No refusal or adjustment is believed until
   * the node's trials are known to mean something.
   */
  private *trial(request: Format): Task<Format | undefined> {
    if (!this.isBlind) {
      const given = yield* this.trials.get(request, () => tryFormat(this.port, request));
      const answer = given?.planes?.[0]?.sizeImage === 0 ? undefined : given;
      if (answer?.code === request.code && sameSize(answer, request)) return answer;
      this.isBlind = (yield* trustOf(this.port)) !== 'sound';
      if (!this.isBlind) return answer;
    }
    return (yield* this.mayTake(request.code)) ? request : undefined;
  }
}
