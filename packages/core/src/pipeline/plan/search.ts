import type { Code, Format } from '@rx-v4l2/ioctl';
import { hasKind } from '../../errors/kernel-error';
import { canConvert } from '../../formats/physics';
import { familyOf } from '../../formats/traits';
import { showPad, streamKey } from '../../media/graph';
import type { StreamAddress } from '../../media/topology';
import { codesOf } from '../../negotiation/constraints';
import { fitSize } from '../../negotiation/fit-size';
import { rateDistance, sizeDistance, unmetBySize } from '../../negotiation/fitness';
import { compareRanks, termsOf, type Rank } from '../../negotiation/rank';
import { rejectsUnknownRate, statedInterval } from '../../negotiation/rate';
import { MAX_NEAREST, measure } from '../../negotiation/rejections';
import { Memo } from '../../runtime/memo';
import { ready, type Task } from '../../runtime/task';
import { sameSize, sizeOf } from '../../values/agreement';
import { Heap } from '../../values/heap';
import { quote, showSize } from '../../values/text';
import type { Mode, Size } from '../../values/types';
import { SourceSurvey, type ModeRate } from '../survey/source-survey';
import { chainsFrom, isPartOfSensor, woven, type Chain, type Context } from './chains';
import type { Path } from './paths';
import type { Plan } from './plan';
import { isTooLarge, offerOf, rankOf, UNMET_CODE, UNMET_PERHAPS, unmetBy, type Outcome } from './rank';
import { expectedUse, frameOf, setUpsFor, storableTarget, targetFor, usedPart, type SetUp } from './set-up';
import { writePlan } from './write-plan';

/** Ends a search on a graph that is absurdly large. One step makes at most the trials of one path. */
const MAX_STEPS = 100_000;

/** A path, with the context of the node or pad that it leads to. */
export interface Way {
  readonly context: Context;
  readonly path: Path;
  /** See `findChipRate`. Absent until the path has been begun. */
  readonly chipRate?: StreamAddress;
}

/** One chain of codes from one mode of the source. */
interface Option extends Way {
  readonly source: SourceSurvey;
  readonly chain: Chain;
  readonly mode: Mode;
  /** The size to ask the source for. */
  readonly sent: Size;
  readonly rate?: ModeRate;
}

const trimKeyOf = ({ context, path, sent }: Option): string =>
  JSON.stringify([context.end?.entity.name, path.id, sent]);

/** Work that may lead to a plan, or the plan itself. */
interface Entry {
  readonly rank: Rank;
  readonly outcome?: Outcome;
  readonly work?: () => Task;
  readonly plan?: Plan;
  /** The source and its size. */
  readonly mode?: string;
}

/** Among equal ranks the work that is furthest along goes first, so a perfect plan costs only its own trials. */
const STAGES = ['plan', 'side branches', 'blocks', 'node', 'rate', 'code', 'path'] as const;

/**
 * A best-first search over paths, the source's modes, chains of codes and ways to frame the picture. Plans that break a
 * required constraint take part, and rank last. If they are all there is, the first few are the refusal's nearest
 * offers, so those have passed the same trials as any plan.
 */
export class Search {
  /** Why a source could not be used. */
  noSignal: Error | undefined;
  private readonly heap = new Heap<Entry>();
  private readonly sources = new Memo<SourceSurvey | undefined>();
  private readonly leastSizeDistance = new Memo<number>();
  /**
   * The size that each tried option gave. Similar options are expected to give the same, and are tried only if that
   * would win.
   */
  private readonly knownSizes = new Map<string, Pick<Outcome, 'width' | 'height' | 'used'>>();
  /** Each path and size of its source for which a trial has found no trim. */
  private readonly untrimmed = new Set<string>();
  private readonly doubtfulModes = new Set<string | undefined>();
  private readonly nearest = new Set<string | number>();
  private worstUnmet = Infinity;
  private steps = 0;

  constructor(
    private readonly context: Omit<Context, 'end'>,
    private readonly device: string,
    ways: readonly Way[],
  ) {
    for (const way of ways)
      this.add('path', { rank: { linkChanges: way.path.changes }, work: () => this.beginPath(way) });
  }

  /** Gives `undefined` at the end. If no plan came before, the context's rejections then say why. */
  *next(): Task<Plan | undefined> {
    for (;;) {
      const entry = this.heap.pop();
      if (!entry || (entry.rank.unmet ?? 0) > this.worstUnmet) break;
      if (this.addsNothing(entry)) continue;
      if (entry.plan && entry.outcome && entry.rank.unmet) this.noteNearest(entry.outcome, entry.rank.unmet);
      else if (entry.plan) {
        this.worstUnmet = 0;
        if (entry.rank.rateDoubt) this.doubtfulModes.add(entry.mode);
        return entry.plan;
      } else if (++this.steps <= MAX_STEPS) yield* entry.work?.() ?? [];
      else this.context.rejections.note('The search was cut short; name a `from` entity to narrow it.');
    }
    this.worstUnmet = -1;
    return undefined;
  }

  private add(stage: (typeof STAGES)[number], entry: Entry): void {
    this.heap.push([...termsOf(entry.rank), STAGES.indexOf(stage)], entry);
  }

  private failingValue(outcome: Outcome): string | number | undefined {
    const failed = unmetBy(outcome, this.context.wishes);
    return failed && (failed === 'code' ? outcome.code : measure(offerOf(outcome), failed));
  }

  /**
   * A refusal needs only one offer for each value that comes near. A mode that is probably too slow is worth only one
   * attempt.
   */
  private addsNothing({ rank, outcome, mode }: Entry): boolean {
    if (rank.unmet) return this.nearest.has((outcome && this.failingValue(outcome)) ?? NaN);
    return Boolean(rank.rateDoubt) && this.doubtfulModes.has(mode);
  }

  private noteNearest(outcome: Outcome, unmet: number): void {
    const { rejections, wishes } = this.context;
    if (!rejections.rejects(offerOf(outcome), wishes)) rejectsUnknownRate(rejections, offerOf(outcome), wishes);
    if (outcome.rate?.isUnproven) rejections.doubtRate(offerOf(outcome));
    this.nearest.add(this.failingValue(outcome) ?? '');
    this.worstUnmet = unmet < UNMET_CODE && this.nearest.size >= MAX_NEAREST ? -1 : unmet;
  }

  private *openSource({ source: { entity, pad } }: Path): Task<SourceSurvey | undefined> {
    const { blocks, wishes, rejections } = this.context;
    const port = yield* blocks.pads.open(entity, pad);
    if (!port) return void rejections.note(`${quote(entity.name)} has no device node to set it up through.`);
    try {
      return yield* SourceSurvey.open(port, wishes, blocks.running.holderOfPad(pad) !== undefined);
    } catch (error) {
      if (!hasKind(error, 'no-signal')) throw error;
      this.noSignal ??= error;
      return void rejections.note(`${quote(entity.name)} has no signal.`);
    }
  }

  /** The code lists of the sinks that cannot escape the source's format: the next block's, and any on a fixed link. */
  private *codesTakenFrom({ source, passages: [next] }: Path): Task<Code[][]> {
    const { blocks, rejections } = this.context;
    const lists = next ? [yield* blocks.codesAt(next.entity, next.sink, next.routes)] : [];
    for (const link of blocks.graph.linksFrom(source.pad)) {
      const entity = blocks.graph.entity(link.sink.entity);
      if (!link.immutable || !link.enabled || entity.type !== 'subdev' || entity === next?.entity) continue;
      const codes = yield* blocks.codesAt(entity, { ...link.sink, stream: source.pad.stream });
      if (codes.length > 0)
        rejections.note(`${showPad(link.source)} must also suit ${showPad(link.sink)}, which is always linked to it.`);
      lists.push(codes);
    }
    return lists.filter((codes) => codes.length > 0);
  }

  /** A sensor that is several sub-devices may keep its frame interval on the source pad of a later one. */
  private *findChipRate({ source, passages }: Path): Task<StreamAddress | undefined> {
    for (const { entity, source: pad, routes } of passages.filter((one) => isPartOfSensor(one.entity, source.entity))) {
      const port = yield* this.context.blocks.pads.open(entity, pad, routes);
      if (port && (yield* statedInterval(port))) return pad;
    }
    return undefined;
  }

  /** How near the video node can come to the wished size. No plan can do better, which lets the search stop early. */
  private *findLeastSizeDistance({ end, wishes }: Context): Task<number> {
    const size = fitSize(undefined, wishes);
    const code = end && (wishes.width ?? wishes.height) && (codesOf(wishes)[0] ?? (yield* end.node.currentCode()));
    return sizeDistance((code && (yield* end.node.fit(code, size, wishes))) || size, wishes);
  }

  private *beginPath(way: Way): Task {
    const { context, path } = way;
    const { end, wishes, rejections } = context;
    const source = yield* this.sources.get(streamKey(path.source.pad), () => this.openSource(path));
    if (!source) return;
    if (source.facts.isBlind) context.blocks.blind.add(path.source.entity.name);
    const chipRate = yield* this.findChipRate(path);
    const taken = yield* this.codesTakenFrom(path);
    const modes = (yield* source.codes(!end)).filter(
      ({ code }) => taken.every((codes) => codes.includes(code)) && !end?.quirks.broken?.includes(code),
    );
    if (modes.length === 0) rejections.note(`${showPad(path.source.pad)} has no code that the entities after it take.`);
    const distance =
      (yield* this.leastSizeDistance.get(end?.entity.name ?? '', () => this.findLeastSizeDistance(context))) +
      (source.facts.method || chipRate ? 0 : rateDistance(undefined, wishes));
    const hasCodec = path.passages.some(({ entity }) => /coder$/.test(entity.function));
    for (const mode of modes) {
      const { exact } = wishes.code ?? {};
      const isHopeless = exact?.every((code) => !canConvert(mode.code, code, { isCodec: hasCodec }));
      const isAlike =
        !exact || exact.some((code) => [familyOf(code), 'bayer', 'unknown'].includes(familyOf(mode.code)));
      const rank = {
        unmet: isHopeless ? UNMET_CODE : 0,
        distance,
        assumed: Number(source.facts.isBlind),
        linkChanges: path.changes,
        conversions: Number(!isAlike),
      };
      this.add('code', { rank, work: () => this.beginCode({ ...way, chipRate }, source, mode) });
    }
  }

  private *beginCode(way: Way, source: SourceSurvey, code: Mode): Task {
    const chains = yield* chainsFrom(way.context, way.path, code.code);
    for (const mode of chains.length > 0 ? yield* source.sizes(code) : []) {
      const sent = fitSize(mode.size, this.context.wishes);
      const mayWeave = way.context.end !== undefined && source.sendsFields(sent);
      for (const chain of mayWeave ? [...chains.map(woven), ...chains] : chains)
        this.queue('rate', { ...way, source, chain, mode, sent }, (option) => this.askSource(option));
    }
  }

  private outcomeOf(
    option: Option,
    size: Size,
    used = expectedUse(option.chain, frameOf(option.chain, option.sent), size),
    plan?: Plan,
  ): Outcome {
    const { path, source, chain, sent, rate } = option;
    const frame = frameOf(chain, sent);
    return {
      code: chain.code,
      isStored: option.context.end !== undefined,
      isReceivedRgb: source.facts.signal !== undefined && familyOf(option.mode.code) === 'rgb',
      ...sizeOf(size),
      rate,
      hasNoRate: !source.facts.method && !option.chipRate,
      used,
      share: (source.shareOf(sent) * (used.width * used.height)) / (frame.width * frame.height || 1),
      conversions: chain.conversions,
      linkChanges: plan?.linkChanges ?? path.changes,
      isAssumed: plan
        ? Boolean(plan.assumed)
        : chain.isAssumed || source.facts.isBlind || Boolean(option.context.end?.node.isBlind),
      isUnwoven: !chain.weaves && source.sendsFields(sent),
    };
  }

  private entryFor(option: Option, outcome: Outcome): Entry {
    const mode = `${streamKey(option.path.source.pad)} ${showSize(option.sent)}`;
    return { rank: rankOf(outcome, this.context), outcome, mode };
  }

  private queue(stage: 'rate' | 'node', option: Option, work: (option: Option) => Task): void {
    const outcome = this.outcomeOf(
      option,
      targetFor(option.chain, frameOf(option.chain, option.sent), this.context.wishes),
    );
    this.addExpected(stage, option, outcome, () => work(option));
  }

  /**
   * A block that cannot be told to crop may still trim a border, or cut the picture to its limit. Only a trial shows that,
   * so a mode that is too large gets one before the request is refused.
   */
  private addExpected(stage: (typeof STAGES)[number], option: Option, outcome: Outcome, work: () => Task): void {
    const entry = { ...this.entryFor(option, outcome), work };
    if (option.path.passages.length === 0 || !isTooLarge(outcome, this.context.wishes)) return this.add(stage, entry);
    const tryForTrim = (): Task => (this.untrimmed.has(trimKeyOf(option)) ? ready(this.add(stage, entry)) : work());
    this.add(stage, { rank: { ...entry.rank, unmet: UNMET_PERHAPS }, work: tryForTrim });
  }

  /** A source with a range of sizes does the scaling itself, so it is asked for a size that the node stores. */
  private *askSource(option: Option): Task {
    const { source, chain, mode } = option;
    const { end, wishes } = option.context;
    let { sent } = option;
    if (mode.size?.type !== 'discrete') {
      const stored = (end && (yield* end.node.fit(chain.code, sent, wishes))) ?? sent;
      const format = yield* source.format(mode, stored);
      if (!format) return;
      sent = sizeOf(format);
    }
    this.queue('node', { ...option, sent, rate: yield* source.rate(mode.code, sent) }, (next) => this.askNode(next));
  }

  private *askNode(option: Option): Task {
    const { context, chain, sent } = option;
    const target = yield* storableTarget(context, chain, frameOf(chain, sent));
    if (!target)
      return context.rejections.hint(
        `${quote(context.end?.entity.name ?? '')} lists ${chain.code}, but does not take it.`,
      );
    const outcome = this.outcomeOf(option, target);
    this.addExpected('blocks', option, outcome, () => this.askBlocks(option, target, rankOf(outcome, context)));
  }

  private *askBlocks(option: Option, target: Size, rank: Rank): Task {
    const { context, path, source, chain, mode } = option;
    const { wishes } = context;
    const likeness = JSON.stringify([
      context.end?.entity.name,
      path.id,
      option.sent,
      target,
      chain.placedResizers,
      chain.weaves,
      chain.busCodes.map(familyOf),
    ]);
    const known = this.knownSizes.get(likeness);
    const expected = known && this.entryFor(option, this.outcomeOf(option, known, known.used));
    if (expected && compareRanks(expected.rank, rank) > 0)
      return this.add('blocks', { ...expected, work: () => this.askBlocks(option, target, expected.rank) });

    const sent: Format | undefined = yield* source.format(mode, option.sent);
    if (!sent) return;
    // A driver may answer a size that it lists with another.
    if (showSize(sent) !== showSize(option.sent) && mode.size?.type === 'discrete') return;
    const setUps = yield* setUpsFor(context, path, chain, sent, target);
    if (setUps.every(({ format }) => sameSize(format, target))) this.untrimmed.add(trimKeyOf(option));
    const entries = setUps.map((setUp) => ({
      ...this.entryFor(option, this.outcomeOf(option, setUp.format, usedPart(chain, setUp.view))),
      work: () => this.finish(option, setUp),
    }));
    const best = entries.toSorted((a, b) => compareRanks(a.rank, b.rank))[0]?.outcome;
    // A size that breaks a requirement is not remembered. That would rule similar options out, and they may round differently.
    if (best && !unmetBySize(best, wishes)) this.knownSizes.set(likeness, best);
    for (const entry of entries) this.add('side branches', entry);
  }

  private *finish(option: Option, setUp: SetUp): Task {
    const { path, source, chipRate, rate = {} } = option;
    if (setUp.format.width * setUp.format.height === 0)
      return this.context.rejections.note('An entity on the way has a size of 0x0, and takes no other.');
    const plan = yield* writePlan(option.context, { device: this.device, path, source, setUp, rate, chipRate });
    if (typeof plan === 'string') return this.context.rejections.note(plan);
    const outcome = this.outcomeOf(option, setUp.format, usedPart(option.chain, setUp.view), plan);
    this.add('plan', { ...this.entryFor(option, outcome), plan });
  }
}
