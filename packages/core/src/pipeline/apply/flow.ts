// Where a plan leans on a guess, a driver may choose another size than was planned. The steps after that must follow it.
import type { Format } from '@rx-v4l2/ioctl';
import { padKey, type Graph } from '../../media/graph';
import { sameSize, sizeOf, wholeOf } from '../../values/agreement';
import type { Size } from '../../values/types';
import type { StepOf } from './steps';

export type PictureStep = StepOf<'pad-format' | 'node-format' | 'selection'>;

/** The picture at one place, as it was planned and as it is. */
interface Place {
  readonly planned: Size & Partial<Pick<Format, 'field'>>;
  readonly actual: Place['planned'];
  /** How many places were noted before it. */
  readonly order: number;
}

const pictureIn = (step: PictureStep): Place['planned'] => (step.type === 'selection' ? step.rectangle : step.format);

/** Follows the picture through the steps of a plan, in their order. */
export class Flow {
  private readonly atSourcePads = new Map<string, Place>();
  private readonly inEntities = new Map<string, Place>();
  private count = 0;

  constructor(private readonly graph: Graph) {}

  /** The size that really reaches a step. Absent where pictures begin. */
  incoming(step: PictureStep): Size | undefined {
    return this.before(step)?.actual;
  }

  /** The step as it must be now. What was to pass on the whole of its input still does. */
  adapt(step: PictureStep): PictureStep {
    const before = this.before(step);
    if (!before || !sameSize(pictureIn(step), before.planned)) return step;
    const { planned, actual } = before;
    if (step.type === 'selection') return { ...step, rectangle: wholeOf(actual) };
    const field = step.format.field === planned.field && actual.field ? actual.field : step.format.field;
    return { ...step, format: { ...step.format, ...sizeOf(actual), field } };
  }

  note(step: PictureStep, actual: Place['actual']): void {
    // A rectangle has no field order, and keeps that of the picture that it is cut from.
    const before = this.before(step);
    const place = {
      planned: { field: before?.planned.field, ...pictureIn(step) },
      actual: { field: before?.actual.field, ...actual },
      order: this.count++,
    };
    if (step.type === 'pad-format' && this.isOutput(step)) this.atSourcePads.set(padKey(step), place);
    else this.inEntities.set(step.entity, place);
  }

  isOutput(step: PictureStep): boolean {
    return step.type === 'pad-format' && this.graph.pad(step).direction === 'source';
  }

  private before(step: PictureStep): Place | undefined {
    const isNode = this.graph.entity(step.entity).type === 'video';
    if (!isNode && (step.type === 'selection' || this.isOutput(step))) return this.inEntities.get(step.entity);
    const links = this.graph.linksInto({ entity: step.entity, pad: 'pad' in step ? step.pad : 0 });
    const places = links.flatMap(({ source }) => this.atSourcePads.get(padKey(source)) ?? []);
    return places.sort((a, b) => b.order - a.order)[0];
  }
}
